import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { page, pageQuery } from '../_core/input/schema-types.ts';
import { Asset } from '../assets/schemas.ts';
import type { Protection } from './service.ts';

export function protectionRoutes(auth: Auth, pages: Pages, protection: Protection): AnyElysia {
  return routes(auth, 'Assets')
    .get('/api/quarantine', ({ actor, query }) => protection.quarantined(actor, query), {
      summary: 'List the files in quarantine',
      access: { role: 'any', scopes: ['read'] },
      query: t.Object(pageQuery),
      response: { 200: page(Asset) },
    })
    .post('/api/assets/:id/scan', ({ actor, params }) => protection.scanAgain(actor, params.id), {
      summary: 'Scan a file for viruses again',
      access: { role: 'admin' },
      response: { 200: Asset },
    })
    .get(
      '/admin/protection',
      async ({ actor, request, query }) => {
        const props = {
          safeguards: await protection.safeguards(actor),
          files: await protection.quarantined(actor, query),
        };
        return pages.render(request, 'protection/Index', props, { actor });
      },
      { access: { role: 'admin' }, query: t.Object(pageQuery) },
    );
}
