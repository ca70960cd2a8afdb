import { type AnyElysia, Elysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { choice, limitOrNone, listOf, mediaTypes, noContent } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Plans } from './service.ts';

const rules = {
  mayUpload: t.Optional(t.Boolean()),
  maxSize: limitOrNone(),
  allowedTypes: t.Optional(mediaTypes),
  quota: limitOrNone(),
  uploadsPerHour: limitOrNone(1e9),
  uploadsPerHourPerAddress: limitOrNone(1e9),
  uploader: t.Optional(choice(['picker', 'dropzone'])),
};

export function planRoutes(auth: Auth, pages: Pages, plans: Plans): AnyElysia {
  const forAnyone = new Elysia().derive(auth.anyone).get('/api/usage', ({ actor }) => plans.usage(actor));
  return new Elysia()
    .use(forAnyone)
    .derive(auth.admin)
    .get('/admin/plans', async ({ actor, request }) =>
      pages.render(request, 'plans/Index', { plans: await plans.list(actor.organisationId) }, { actor }),
    )
    .get('/api/plans', ({ actor }) => plans.list(actor.organisationId).then(listOf))
    .post(
      '/api/plans',
      async ({ actor, body: { name, ...given }, status }) =>
        status(201, await plans.create(actor, name, given)),
      {
        body: t.Object({ name: t.String(), ...rules }),
      },
    )
    .get('/api/plans/:name', ({ actor, params }) => plans.get(actor, params.name))
    .patch('/api/plans/:name', ({ actor, params, body }) => plans.update(actor, params.name, body), {
      body: t.Object(rules),
    })
    .delete('/api/plans/:name', ({ actor, params }) => plans.reset(actor, params.name).then(noContent));
}
