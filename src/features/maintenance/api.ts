import { type AnyElysia, Elysia } from 'elysia';
import { type Auth, requireAdmin } from '../_core/auth/index.ts';
import { noContent } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Metrics } from './metrics.ts';
import type { Maintenance } from './service.ts';
import type { Status } from './status.ts';

export function maintenanceRoutes(
  auth: Auth,
  pages: Pages,
  maintenance: Maintenance,
  status: Status,
  metrics: Metrics,
): AnyElysia {
  return new Elysia()
    .get('/health', async () => {
      await maintenance.checkReady();
      return { status: 'ok' };
    })
    .derive(auth.anyone)
    .get('/metrics', async ({ actor }) => {
      requireAdmin(actor);
      const { text, contentType } = await metrics.render();
      return new Response(text, { headers: { 'content-type': contentType } });
    })
    .get('/status', async ({ actor, request }) =>
      pages.render(request, 'maintenance/Status', { report: await status.report(actor) }, { actor }),
    )
    .get('/api/status', ({ actor }) => status.report(actor))
    .post('/api/jobs/:id/retry', ({ actor, params }) => status.retryJob(actor, params.id).then(noContent));
}
