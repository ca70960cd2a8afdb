import { type AnyElysia, Elysia, t } from 'elysia';
import type { Core } from '../_core/index.ts';
import { parsePreconditions } from '../_core/preconditions.ts';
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
      async ({ actor, request, status }) => {
        const preconditions = parsePreconditions(request.headers);
        return status(
          201,
          await uploads.ingest(actor, { ...(await incomingOf(request, config.uploads)), preconditions }),
        );
      },
      { parse: 'none' },
    );
}
