import type { AnyElysia } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { page } from '../_core/input/schema-types.ts';
import { AuditEvent, AuditQuery } from './schemas.ts';
import type { Audit } from './service.ts';

export function auditRoutes(auth: Auth, pages: Pages, audit: Audit): AnyElysia {
  return routes(auth, 'Events')
    .get('/api/audit', ({ actor, query }) => audit.list(actor, query), {
      summary: 'Read the audit log',
      access: { role: 'admin' },
      query: AuditQuery,
      response: { 200: page(AuditEvent) },
    })
    .get(
      '/admin/audit',
      async ({ actor, request, query }) =>
        pages.render(request, 'audit/Index', { events: await audit.list(actor, query), query }, { actor }),
      { access: { role: 'admin' }, query: AuditQuery },
    );
}
