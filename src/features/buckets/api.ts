import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { page } from '../_core/input/schema-types.ts';
import { Bucket, BucketRules } from './schemas.ts';
import type { Buckets } from './service.ts';

const rules = t.Partial(BucketRules);

export function bucketRoutes(auth: Auth, pages: Pages, buckets: Buckets): AnyElysia {
  return routes(auth, 'Buckets')
    .get('/api/buckets', async ({ actor }) => onePage(await buckets.list(actor)), {
      summary: 'List buckets',
      access: { role: 'staff', scopes: ['read'] },
      response: { 200: page(Bucket) },
    })
    .post(
      '/api/buckets',
      async ({ actor, body: { name, ...given }, status }) =>
        status(201, await buckets.create(actor, name, given)),
      {
        summary: 'Add a bucket',
        access: { role: 'admin' },
        body: t.Object({ name: t.String(), ...rules.properties }),
        response: { 201: Bucket },
      },
    )
    .get('/api/buckets/:name', ({ actor, params }) => buckets.get(actor, params.name), {
      summary: 'Get a bucket',
      access: { role: 'staff', scopes: ['read'] },
      response: { 200: Bucket },
    })
    .patch('/api/buckets/:name', ({ actor, params, body }) => buckets.update(actor, params.name, body), {
      summary: "Change a bucket's rules",
      access: { role: 'admin' },
      body: rules,
      response: { 200: Bucket },
    })
    .delete('/api/buckets/:name', ({ actor, params }) => buckets.delete(actor, params.name).then(noContent), {
      summary: 'Delete an empty bucket',
      access: { role: 'admin' },
      response: { 204: empty },
    })
    .get(
      '/admin/buckets',
      async ({ actor, request }) =>
        pages.render(request, 'buckets/Index', { buckets: await buckets.list(actor) }, { actor }),
      { access: { role: 'admin' } },
    );
}
