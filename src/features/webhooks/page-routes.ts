import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { pageQuery } from '../_core/input/schema-types.ts';
import type { Webhooks } from './service.ts';

export function webhookPages(auth: Auth, pages: Pages, webhooks: Webhooks): AnyElysia {
  return routes(auth)
    .get(
      '/admin/webhooks',
      async ({ actor, request }) =>
        pages.render(request, 'webhooks/Index', { webhooks: await webhooks.list(actor) }, { actor }),
      { access: { role: 'admin' } },
    )
    .get(
      '/admin/webhooks/:id',
      async ({ actor, request, params: { id }, query }) => {
        const props = {
          webhook: await webhooks.get(actor, id),
          deliveries: await webhooks.listDeliveries(actor, id, query),
        };
        return pages.render(request, 'webhooks/Log', props, { actor });
      },
      { access: { role: 'admin' }, query: t.Object(pageQuery) },
    );
}
