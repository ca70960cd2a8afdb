import { type AnyElysia, Elysia, t } from 'elysia';
import { type Auth, requireAdmin } from '../_core/auth/index.ts';
import { limitOrNone, listOf, mediaTypes, noContent } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Buckets } from './service.ts';

const extension = t.String({ pattern: '^\\.?[\\w+~-]{1,32}$', error: 'expected an extension such as exe' });
const rules = {
  isPublic: t.Optional(t.Union([t.Boolean(), t.Null()], { error: 'expected true, false or null' })),
  allowedTypes: t.Optional(mediaTypes),
  blockedExtensions: t.Optional(t.Array(extension, { maxItems: 500 })),
  maxSize: limitOrNone(),
};

export function bucketRoutes(auth: Auth, pages: Pages, buckets: Buckets): AnyElysia {
  return new Elysia()
    .derive(auth.staff)
    .get('/admin/buckets', async ({ actor, request }) => {
      requireAdmin(actor);
      return pages.render(request, 'buckets/Index', { buckets: await buckets.list(actor) }, { actor });
    })
    .get('/api/buckets', ({ actor }) => buckets.list(actor).then(listOf))
    .post(
      '/api/buckets',
      async ({ actor, body: { name, ...given }, status }) =>
        status(201, await buckets.create(actor, name, given)),
      {
        body: t.Object({ name: t.String(), ...rules }),
      },
    )
    .get('/api/buckets/:name', ({ actor, params }) => buckets.get(actor, params.name))
    .patch('/api/buckets/:name', ({ actor, params, body }) => buckets.update(actor, params.name, body), {
      body: t.Object(rules),
    })
    .delete('/api/buckets/:name', ({ actor, params }) => buckets.delete(actor, params.name).then(noContent));
}
