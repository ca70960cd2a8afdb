import { type AnyElysia, Elysia, t } from 'elysia';
import { type Auth, requireAdmin } from '../_core/auth/index.ts';
import { pageQuery } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Protection } from './service.ts';

const paged = { query: t.Object(pageQuery) };

export function protectionRoutes(auth: Auth, pages: Pages, protection: Protection): AnyElysia {
  return new Elysia()
    .derive(auth.anyone)
    .get('/api/quarantine', ({ actor, query }) => protection.quarantined(actor, query), paged)
    .post('/api/assets/:id/scan', ({ actor, params }) => protection.scanAgain(actor, params.id))
    .get(
      '/admin/protection',
      async ({ actor, request, query }) => {
        requireAdmin(actor);
        const props = {
          safeguards: await protection.safeguards(actor),
          files: await protection.quarantined(actor, query),
        };
        return pages.render(request, 'protection/Index', props, { actor });
      },
      paged,
    );
}
