import { type AnyElysia, t } from 'elysia';
import type { Actor, Auth } from '../_core/auth/index.ts';
import {
  bytes,
  empty,
  idempotencyHeader,
  onePage,
  preconditionHeaders,
  respond,
  routes,
} from '../_core/http/index.ts';
import { parsePreconditions } from '../_core/input/preconditions.ts';
import { page } from '../_core/input/schema-types.ts';
import type { Assets } from '../assets/index.ts';
import { Asset } from '../assets/schemas.ts';
import { fileResponse } from '../delivery/index.ts';
import {
  fileBodies,
  filenameQuery,
  parseFileOptions,
  parseUpload,
  readIdempotencyKey,
} from '../uploads/index.ts';
import { fileOptionFields, type UploadOptions } from '../uploads/schemas.ts';
import { Version } from './schemas.ts';
import type { Contents } from './service.ts';

const ETAG = { ETag: "The content's SHA-256, in quotes." };

/** What the three routes that write content have in common. */
const writing = {
  query: t.Object(filenameQuery),
  headers: t.Object({ ...preconditionHeaders, ...idempotencyHeader }),
  rawBody: fileBodies(),
  response: { 200: respond('The file with its new content', Asset, ETAG) },
};

export function contentRoutes(
  auth: Auth,
  limits: { maxSize: number },
  { assets, contents }: { assets: Assets; contents: Contents },
): AnyElysia {
  async function write(
    how: 'replace' | 'append' | 'prepend',
    actor: Actor,
    id: string,
    request: Request,
  ): Promise<Response> {
    const preconditions = parsePreconditions(request.headers);
    const { originalName } = await assets.getRecord(actor, id);
    const incoming = await parseUpload(request, limits, originalName);
    const options = (): UploadOptions => parseFileOptions({ get: incoming.field });
    const asset = await contents.write(actor, id, how, { ...incoming, options, preconditions });
    return Response.json(asset, { headers: { etag: `"${asset.original.sha256}"` } });
  }

  return routes(auth, 'Content')
    .get(
      '/api/assets/:id/content',
      async ({ actor, params, request }) =>
        fileResponse(request, await contents.read(actor, params.id), {
          download: false,
          expires: Date.now(),
        }),
      {
        summary: 'Read the original',
        access: { role: 'any', scopes: ['read'] },
        headers: t.Object({ ...preconditionHeaders, range: t.Optional(t.String()) }),
        response: {
          200: respond('The whole file', bytes('*/*'), ETAG),
          206: respond('The range that was asked for', bytes('*/*'), {
            ...ETAG,
            'Content-Range': 'The bytes that are sent.',
          }),
          304: respond('The file has not changed', empty),
        },
      },
    )
    .put(
      '/api/assets/:id/content',
      ({ actor, params, request }) => write('replace', actor, params.id, request),
      {
        summary: 'Replace the content',
        access: { role: 'any', scopes: ['read', 'write'] },
        ...writing,
        query: t.Object({ ...filenameQuery, ...fileOptionFields }),
        rawBody: fileBodies(fileOptionFields),
      },
    )
    .post(
      '/api/assets/:id/append',
      ({ actor, params, request }) => write('append', actor, params.id, request),
      {
        summary: 'Add bytes at the end',
        access: { role: 'any', scopes: ['read', 'write'] },
        ...writing,
      },
    )
    .post(
      '/api/assets/:id/prepend',
      ({ actor, params, request }) => write('prepend', actor, params.id, request),
      {
        summary: 'Add bytes at the start',
        access: { role: 'any', scopes: ['read', 'write'] },
        ...writing,
      },
    )
    .get(
      '/api/assets/:id/versions',
      async ({ actor, params }) => onePage(await contents.versions(actor, params.id)),
      {
        summary: 'List earlier versions',
        access: { role: 'any', scopes: ['read'] },
        response: { 200: page(Version) },
      },
    )
    .post(
      '/api/assets/:id/versions/:version/restore',
      ({ actor, params, request }) =>
        contents.restoreVersion(actor, params.id, params.version, parsePreconditions(request.headers)),
      {
        summary: 'Restore an earlier version',
        access: { role: 'any', scopes: ['read', 'write'] },
        headers: t.Object(preconditionHeaders),
        response: { 200: Asset },
      },
    )
    .post(
      '/api/assets/:id/copy',
      async ({ actor, params, request, body, status }) =>
        status(201, await contents.copy(actor, params.id, body?.path, readIdempotencyKey(request))),
      {
        summary: 'Copy a file',
        tags: ['Assets'],
        access: { role: 'any', scopes: ['read', 'write'] },
        headers: t.Object(idempotencyHeader),
        body: t.Optional(t.Object({ path: t.Optional(t.String({ maxLength: 4096 })) })),
        response: { 201: Asset },
      },
    );
}
