import { type AnyElysia, Elysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { pageQuery } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Audit } from './service.ts';

const id = t.Optional(
  t.String({ pattern: '^([0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12})?$', error: 'expected an id' }),
);
const filter = {
  query: t.Object({
    ...pageQuery,
    action: t.Optional(
      t.String({ pattern: '^[a-z._]{0,64}$', error: 'expected an action such as asset.created, or asset' }),
    ),
    actorId: id,
    targetId: id,
  }),
};

export function auditRoutes(auth: Auth, pages: Pages, audit: Audit): AnyElysia {
  return new Elysia()
    .derive(auth.admin)
    .get('/api/audit', ({ actor, query }) => audit.list(actor, query), filter)
    .get(
      '/admin/audit',
      async ({ actor, request, query }) =>
        pages.render(request, 'audit/Index', { events: await audit.list(actor, query), query }, { actor }),
      filter,
    );
}
