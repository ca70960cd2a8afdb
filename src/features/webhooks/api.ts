import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import { page, pageQuery } from '../_core/input/schema-types.ts';
import { NewWebhook, Webhook, WebhookDelivery, WebhookFields } from './schemas.ts';
import type { Webhooks } from './service.ts';

export function webhookRoutes(auth: Auth, webhooks: Webhooks): AnyElysia {
  return routes(auth, 'Events')
    .get('/api/webhooks', async ({ actor }) => onePage(await webhooks.list(actor)), {
      summary: 'List webhooks',
      access: { role: 'admin' },
      response: { 200: page(Webhook) },
    })
    .post(
      '/api/webhooks',
      async ({ actor, body, status }) => status(201, await webhooks.create(actor, body)),
      {
        summary: 'Add a webhook',
        access: { role: 'admin' },
        body: WebhookFields,
        response: { 201: NewWebhook },
      },
    )
    .get('/api/webhooks/:id', ({ actor, params }) => webhooks.get(actor, params.id), {
      summary: 'Get a webhook',
      access: { role: 'admin' },
      response: { 200: Webhook },
    })
    .patch('/api/webhooks/:id', ({ actor, params, body }) => webhooks.update(actor, params.id, body), {
      summary: 'Change a webhook',
      access: { role: 'admin' },
      body: t.Partial(WebhookFields),
      response: { 200: Webhook },
    })
    .delete('/api/webhooks/:id', ({ actor, params }) => webhooks.delete(actor, params.id).then(noContent), {
      summary: 'Delete a webhook',
      access: { role: 'admin' },
      response: { 204: empty },
    })
    .get(
      '/api/webhooks/:id/deliveries',
      ({ actor, params, query }) => webhooks.listDeliveries(actor, params.id, query),
      {
        summary: "List a webhook's deliveries",
        access: { role: 'admin' },
        query: t.Object(pageQuery),
        response: { 200: page(WebhookDelivery) },
      },
    )
    .post(
      '/api/webhooks/:id/deliveries/:deliveryId/retry',
      ({ actor, params }) => webhooks.retry(actor, params.id, params.deliveryId).then(noContent),
      {
        summary: 'Send a delivery again',
        access: { role: 'admin' },
        response: { 204: empty },
      },
    );
}
