import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { ImageFetches } from './fetches.ts';

export function cataloguePages(auth: Auth, pages: Pages, imageFetches: ImageFetches): AnyElysia {
  return routes(auth).get(
    '/products/import',
    async ({ actor, request }) => {
      const lastImportId = (await imageFetches.lastImportId(actor)) ?? null;
      return pages.render(request, 'catalogue/Import', { lastImportId }, { actor });
    },
    { access: { role: 'staff', sessionOnly: true } },
  );
}
