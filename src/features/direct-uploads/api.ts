import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import {
  bytes,
  declaredLength,
  empty,
  noContent,
  preconditionHeaders,
  respond,
  routes,
} from '../_core/http/index.ts';
import { described, integer } from '../_core/input/schema-types.ts';
import { Asset } from '../assets/schemas.ts';
import { mergeOptions } from '../uploads/index.ts';
import { UploadOptions } from '../uploads/schemas.ts';
import { MAX_PARTS } from './rules.ts';
import { ArrivedParts, Presigned, PresignRequest } from './schemas.ts';
import type { DirectUploads } from './service.ts';

/** How long `complete` waits before it responds with 202. No proxy times out this soon. */
const COMPLETION_WAIT_MS = 5000;

export function presignRoutes(auth: Auth, direct: DirectUploads): AnyElysia {
  return routes(auth, 'Uploads')
    .post(
      '/api/uploads/presign',
      ({ actor, request, query, body }) => direct.presign(actor, body, mergeOptions(request, query, body)),
      {
        summary: 'Begin a direct upload',
        access: { role: 'any', scopes: ['write'] },
        query: UploadOptions,
        headers: t.Object(preconditionHeaders),
        body: t.Object({ ...PresignRequest.properties, ...UploadOptions.properties }),
        response: { 200: Presigned },
      },
    )
    .put(
      '/api/uploads/:key/parts/:number',
      async ({ request, params }) => {
        const sha256 = await direct.put({
          ...params,
          query: new URL(request.url).searchParams,
          contentType: request.headers.get('content-type'),
          size: declaredLength(request),
          body: request.body ?? [],
        });
        return new Response(null, { headers: { etag: `"${sha256}"` } });
      },
      {
        summary: 'Send a part to a presigned URL, when the store has no URLs of its own',
        // The signature is the only credential.
        anonymous: true,
        query: t.Object({ expires: t.Optional(t.String()), signature: t.Optional(t.String()) }),
        rawBody: { 'application/octet-stream': bytes('application/octet-stream') },
        response: { 200: respond('The part is stored', empty, { ETag: "The part's SHA-256, in quotes." }) },
      },
    )
    .get('/api/uploads/:key/parts', ({ actor, params }) => direct.arrived(actor, params.key), {
      summary: 'List the parts that have arrived',
      access: { role: 'any', scopes: ['write'] },
      response: { 200: ArrivedParts },
    })
    .post(
      '/api/uploads/:key/urls',
      ({ actor, params, body }) => direct.freshUrls(actor, params.key, body.numbers),
      {
        summary: 'Get fresh presigned URLs',
        access: { role: 'any', scopes: ['write'] },
        body: t.Object({ numbers: t.Optional(t.Array(integer(1, MAX_PARTS), { maxItems: MAX_PARTS })) }),
        response: { 200: Presigned },
      },
    )
    .post(
      '/api/uploads/complete',
      async ({ actor, request, query, body, set, status }) => {
        const options = mergeOptions(request, query, body);
        if (body.size !== undefined) await direct.confirmSize(actor, body.key, body.size);
        const { asset, isFirst } = await direct.complete(actor, body.key, COMPLETION_WAIT_MS, options);
        if (asset) return isFirst ? status(201, asset) : asset;
        set.headers['retry-after'] = '1';
        return status(202, { key: body.key, state: 'completing' });
      },
      {
        summary: 'Complete a direct upload',
        access: { role: 'any', scopes: ['write'] },
        query: UploadOptions,
        headers: t.Object(preconditionHeaders),
        body: t.Object({
          key: t.String({ maxLength: 1024 }),
          size: t.Optional(
            described(
              'Declares the size of a tus upload whose length was deferred.',
              integer(0, Number.MAX_SAFE_INTEGER),
            ),
          ),
          ...UploadOptions.properties,
        }),
        response: {
          200: respond('An earlier call already completed the upload', Asset),
          201: respond('The new file', Asset),
          202: respond(
            'A job is still completing the upload. Call again.',
            t.Object({ key: t.String(), state: t.Literal('completing') }),
            { 'Retry-After': 'Seconds to wait before the next call.' },
          ),
        },
      },
    )
    .delete('/api/uploads/:key', ({ actor, params }) => direct.abort(actor, params.key).then(noContent), {
      summary: 'Abort a direct upload',
      access: { role: 'any', scopes: ['write'] },
      response: { 204: empty },
    });
}
