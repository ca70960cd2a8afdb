import { type AnyElysia, Elysia, t } from 'elysia';
import type { Core } from '../_core/index.ts';
import { incomingOf } from './request.ts';
import type { Uploads } from './service.ts';

export function uploadRoutes({ auth, config }: Core, uploads: Uploads): AnyElysia {
  return new Elysia({ prefix: '/api/uploads' })
    .derive(auth.anyone)
    .get('/limits', ({ actor, query }) => uploads.target(actor, query.bucket), {
      query: t.Object({ bucket: t.Optional(t.String()) }),
    })
    .post(
      '',
      async ({ actor, request, status }) =>
        status(201, await uploads.ingest(actor, await incomingOf(request, config.uploads))),
      { parse: 'none' },
    );
}
