import { type AnyElysia, Elysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { noContent } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Metrics } from './metrics.ts';
import type { Operators } from './operators/service.ts';
import type { Maintenance } from './service.ts';
import type { Status } from './status.ts';

export function healthRoutes(
  auth: Auth,
  maintenance: Maintenance,
  metrics: Metrics,
  operators: Operators,
): AnyElysia {
  return new Elysia()
    .get('/health', async () => {
      await maintenance.checkReady();
      return { status: 'ok' };
    })
    .derive(auth.admin)
    .get('/metrics', async ({ actor }) => {
      await operators.require(actor);
      const { text, contentType } = await metrics.render();
      return new Response(text, { headers: { 'content-type': contentType } });
    });
}

export function statusRoutes(auth: Auth, pages: Pages, status: Status): AnyElysia {
  return new Elysia()
    .derive(auth.admin)
    .get('/status', async ({ actor, request }) =>
      pages.render(request, 'maintenance/Status', { report: await status.report(actor) }, { actor }),
    )
    .get('/api/status', ({ actor }) => status.report(actor))
    .post('/api/jobs/:id/retry', ({ actor, params }) => status.retryJob(actor, params.id).then(noContent));
}
