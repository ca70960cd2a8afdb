import { type AnyElysia, Elysia, t } from 'elysia';
import { WEBHOOK_EVENTS } from '../../client/admin.ts';
import type { Auth } from '../_core/auth/index.ts';
import { choice, listOf, noContent, pageQuery } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Webhooks } from './service.ts';

const fields = t.Object({
  url: t.String(),
  events: t.Optional(t.Array(choice(WEBHOOK_EVENTS), { maxItems: 100 })),
});
const paged = { query: t.Object(pageQuery) };

export function webhookRoutes(auth: Auth, pages: Pages, webhooks: Webhooks): AnyElysia {
  return new Elysia()
    .derive(auth.admin)
    .get('/admin/webhooks', async ({ actor, request }) =>
      pages.render(request, 'webhooks/Index', { webhooks: await webhooks.list(actor) }, { actor }),
    )
    .get(
      '/admin/webhooks/:id',
      async ({ actor, request, params: { id }, query }) =>
        pages.render(
          request,
          'webhooks/Log',
          { webhook: await webhooks.get(actor, id), deliveries: await webhooks.log(actor, id, query) },
          { actor },
        ),
      paged,
    )
    .get('/api/webhooks', ({ actor }) => webhooks.list(actor).then(listOf))
    .post(
      '/api/webhooks',
      async ({ actor, body, status }) => status(201, await webhooks.create(actor, body)),
      { body: fields },
    )
    .get('/api/webhooks/:id', ({ actor, params }) => webhooks.get(actor, params.id))
    .patch('/api/webhooks/:id', ({ actor, params, body }) => webhooks.update(actor, params.id, body), {
      body: t.Partial(fields),
    })
    .delete('/api/webhooks/:id', ({ actor, params }) => webhooks.delete(actor, params.id).then(noContent))
    .get(
      '/api/webhooks/:id/deliveries',
      ({ actor, params, query }) => webhooks.log(actor, params.id, query),
      paged,
    )
    .post('/api/webhooks/:id/deliveries/:deliveryId/retry', ({ actor, params }) =>
      webhooks.retry(actor, params.id, params.deliveryId).then(noContent),
    );
}
