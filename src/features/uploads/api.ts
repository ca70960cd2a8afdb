import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { idempotencyHeader, preconditionHeaders, routes } from '../_core/http/index.ts';
import { parsePreconditions } from '../_core/input/preconditions.ts';
import { Asset } from '../assets/schemas.ts';
import { fileBodies, filenameQuery, parseUpload } from './request.ts';
import { UploadOptions, UploadTarget } from './schemas.ts';
import type { Uploads } from './service.ts';

export function uploadRoutes(auth: Auth, limits: { maxSize: number }, uploads: Uploads): AnyElysia {
  return routes(auth, 'Uploads')
    .post(
      '/api/uploads',
      async ({ actor, request, status }) => {
        const preconditions = parsePreconditions(request.headers);
        const input = await parseUpload(request, limits);
        return status(201, await uploads.ingest(actor, { ...input, preconditions }));
      },
      {
        summary: 'Upload a file',
        access: { role: 'any', scopes: ['write'] },
        query: t.Object({ ...filenameQuery, ...UploadOptions.properties }),
        headers: t.Object({ ...idempotencyHeader, ...preconditionHeaders }),
        rawBody: fileBodies(UploadOptions.properties),
        response: { 201: Asset },
      },
    )
    .get('/api/uploads/limits', ({ actor, query }) => uploads.target(actor, query.bucket), {
      summary: 'Get the limits that apply to an upload now',
      access: { role: 'any', scopes: ['write'] },
      query: t.Object({ bucket: t.Optional(t.String()) }),
      response: { 200: UploadTarget },
    });
}
