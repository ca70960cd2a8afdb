import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { pageQuery } from '../_core/input/schema-types.ts';
import type { Uploads } from '../uploads/index.ts';
import type { Packages } from './service.ts';

export function packagePages(
  auth: Auth,
  pages: Pages,
  { packages, uploads }: { packages: Packages; uploads: Uploads },
): AnyElysia {
  return routes(auth)
    .get(
      '/packages',
      async ({ actor, request, query }) =>
        pages.render(request, 'packages/Index', { packages: await packages.list(actor, query) }, { actor }),
      { access: { role: 'staff', sessionOnly: true }, query: t.Object(pageQuery) },
    )
    .get(
      '/packages/:id',
      async ({ actor, request, params }) => {
        const props = { pack: await packages.get(actor, params.id), target: await uploads.target(actor) };
        return pages.render(request, 'packages/Show', props, { actor });
      },
      { access: { role: 'staff', sessionOnly: true } },
    );
}
