import type { TOptional, TString } from '@sinclair/typebox';
import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../../_core/auth/index.ts';
import { bytes, empty, preconditionHeaders, respond, routes } from '../../_core/http/index.ts';
import { UploadOptions } from '../../uploads/schemas.ts';
import { CHUNK_TYPE, TUS_PATH, TUS_VERSION, type TusEndpoint } from './endpoint.ts';

const UPLOAD = `${TUS_PATH}/:key`;

/** The protocol has its own errors for a missing header, so the schemas require none. */
function header(description: string, example?: string): TOptional<TString> {
  return t.Optional(t.String({ description, ...(example && { examples: [example] }) }));
}

const version = { 'tus-resumable': header(`Required. It must be ${TUS_VERSION}.`, TUS_VERSION) };
const chunkHeaders = {
  ...version,
  'upload-offset': header('Required with bytes. The position at which they start.', '0'),
  'upload-length': header("Declares the file's size, if its length was deferred."),
};
const progress = {
  'Tus-Resumable': "The protocol's version.",
  'Upload-Offset': 'How many bytes have arrived.',
  'Upload-Expires': 'When an unfinished upload will be deleted.',
  'Asset-Id': "The file's id, once the upload is complete.",
};
const capabilities = respond('What the service supports', empty, {
  'Tus-Version': "The protocol's versions.",
  'Tus-Extension': "The protocol's extensions.",
  'Tus-Max-Size': 'The largest upload, in bytes.',
});

export function tusRoutes(auth: Auth, tus: TusEndpoint): AnyElysia {
  return routes(auth, 'Uploads')
    .onTransform(({ set }) => {
      // The protocol requires the first on every response, and the second on a 412.
      set.headers['tus-resumable'] = TUS_VERSION;
      set.headers['tus-version'] = TUS_VERSION;
    })
    .options(TUS_PATH, ({ request }) => tus.describe(request), {
      summary: 'Ask which tus extensions are supported',
      anonymous: true,
      response: { 204: capabilities },
    })
    .options(UPLOAD, ({ request }) => tus.describe(request), {
      summary: "Ask the same at an upload's URL",
      anonymous: true,
      response: { 204: capabilities },
    })
    .post(TUS_PATH, ({ actor, request }) => tus.handle(actor, request), {
      summary: 'Begin an upload by tus 1.0',
      access: { role: 'any', scopes: ['write'] },
      query: t.Object({ ...UploadOptions.properties, filename: t.Optional(t.String()) }),
      headers: t.Object({
        ...version,
        'upload-length': header(
          "The file's size in bytes. Required, unless the length is deferred.",
          '48213',
        ),
        'upload-defer-length': header('`1` if the size is not known yet. A later PATCH must declare it.'),
        'upload-metadata': header(
          '`filename` and any upload options, each as a name, a space and a base64 value, separated by commas.',
        ),
        ...preconditionHeaders,
      }),
      rawBody: { [CHUNK_TYPE]: t.Optional(bytes(CHUNK_TYPE)) },
      response: {
        201: respond('The upload has begun', empty, { Location: "The upload's URL.", ...progress }),
      },
    })
    .head(UPLOAD, ({ actor, request, params }) => tus.handle(actor, request, params.key), {
      summary: "Get a tus upload's offset, and its Asset-Id once it is complete",
      access: { role: 'any', scopes: ['write'] },
      headers: t.Object(version),
      response: {
        200: respond("The upload's progress", empty, {
          ...progress,
          'Upload-Length': "The file's size in bytes.",
          'Upload-Defer-Length': '`1`, in place of Upload-Length, until the size is declared.',
          'Upload-Metadata': 'The metadata that the upload began with.',
        }),
      },
    })
    .patch(UPLOAD, ({ actor, request, params }) => tus.handle(actor, request, params.key), {
      summary: 'Add bytes to a tus upload',
      access: { role: 'any', scopes: ['write'] },
      headers: t.Object(chunkHeaders),
      rawBody: { [CHUNK_TYPE]: bytes(CHUNK_TYPE) },
      response: { 204: respond('The bytes are stored', empty, progress) },
    })
    .post(UPLOAD, ({ actor, request, params }) => tus.handle(actor, request, params.key), {
      summary: 'Send a tus request from a client that cannot use its method',
      access: { role: 'any', scopes: ['write'] },
      headers: t.Object({
        ...chunkHeaders,
        'x-http-method-override': header('Required. PATCH, HEAD or DELETE.'),
      }),
      rawBody: { [CHUNK_TYPE]: t.Optional(bytes(CHUNK_TYPE)) },
      response: {
        200: respond('The result of a HEAD', empty, progress),
        204: respond('The result of a PATCH or a DELETE', empty, progress),
      },
    })
    .delete(UPLOAD, ({ actor, request, params }) => tus.handle(actor, request, params.key), {
      summary: 'Abort a tus upload',
      access: { role: 'any', scopes: ['write'] },
      headers: t.Object(version),
      response: { 204: empty },
    });
}
