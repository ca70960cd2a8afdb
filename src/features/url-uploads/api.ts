import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { idempotencyHeader, preconditionHeaders, routes } from '../_core/http/index.ts';
import { Asset } from '../assets/schemas.ts';
import { mergeOptions, readIdempotencyKey } from '../uploads/index.ts';
import { UploadOptions } from '../uploads/schemas.ts';
import { UrlUpload } from './schemas.ts';
import type { UrlUploads } from './service.ts';

export function urlUploadRoutes(auth: Auth, urlUploads: UrlUploads): AnyElysia {
  return routes(auth, 'Uploads').post(
    '/api/uploads/url',
    async ({ actor, body, query, request, status }) => {
      const { preconditions, ...options } = mergeOptions(request, query, body);
      const { url, filename } = body;
      const idempotencyKey = readIdempotencyKey(request);
      return status(
        201,
        await urlUploads.upload(actor, { url, filename, options, preconditions, idempotencyKey }),
      );
    },
    {
      summary: 'Upload a file from a URL',
      access: { role: 'any', scopes: ['write'] },
      query: t.Object(UploadOptions.properties),
      headers: t.Object({ ...idempotencyHeader, ...preconditionHeaders }),
      body: UrlUpload,
      response: { 201: Asset },
    },
  );
}
