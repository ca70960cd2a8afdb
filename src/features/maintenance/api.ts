import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { bytes, empty, noContent, routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Metrics } from './metrics.ts';
import type { Operators } from './operators/service.ts';
import { StatusReport } from './schemas.ts';
import type { Maintenance } from './service.ts';
import type { Status } from './status.ts';

/** A node that only runs jobs has these routes too. */
export function healthRoutes(
  auth: Auth,
  metrics: Metrics,
  { maintenance, operators }: { maintenance: Maintenance; operators: Operators },
): AnyElysia {
  return routes(auth, 'Operations')
    .get(
      '/health',
      async () => {
        await maintenance.checkReady();
        return { status: 'ok' as const };
      },
      {
        summary: 'Check whether the service is ready',
        anonymous: true,
        response: { 200: t.Object({ status: t.Literal('ok') }) },
      },
    )
    .get(
      '/metrics',
      async ({ actor }) => {
        await operators.require(actor);
        const { text, contentType } = await metrics.render();
        return new Response(text, { headers: { 'content-type': contentType } });
      },
      {
        summary: 'Get Prometheus metrics, as an operator',
        access: { role: 'admin' },
        response: { 200: bytes('text/plain') },
      },
    );
}

export function statusRoutes(auth: Auth, pages: Pages, status: Status): AnyElysia {
  return routes(auth, 'Operations')
    .get('/api/status', ({ actor }) => status.report(actor), {
      summary: 'Get storage totals and, as an operator, the last check and failed jobs',
      access: { role: 'admin' },
      response: { 200: StatusReport },
    })
    .post('/api/jobs/:id/retry', ({ actor, params }) => status.retryJob(actor, params.id).then(noContent), {
      summary: 'Run a failed job again, as an operator',
      access: { role: 'admin' },
      response: { 204: empty },
    })
    .get(
      '/status',
      async ({ actor, request }) =>
        pages.render(request, 'maintenance/Status', { report: await status.report(actor) }, { actor }),
      { access: { role: 'admin' } },
    );
}
