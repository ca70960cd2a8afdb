import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Buckets } from '../buckets/index.ts';
import type { Plans } from '../plans/index.ts';
import type { Apps } from './service.ts';

export function appPages(
  auth: Auth,
  pages: Pages,
  { apps, buckets, plans }: { apps: Apps; buckets: Buckets; plans: Plans },
): AnyElysia {
  return routes(auth).get(
    '/admin/apps',
    async ({ actor, request }) => {
      const props = {
        apps: await apps.list(actor),
        buckets: (await buckets.list(actor)).map(({ name }) => name),
        plans: (await plans.list(actor.organisationId)).map(({ name }) => name),
        appUrl: new URL(request.url).origin,
      };
      return pages.render(request, 'apps/Index', props, { actor });
    },
    { access: { role: 'admin' } },
  );
}
