import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { empty, noContent, onePage, routes } from '../_core/http/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import { page } from '../_core/input/schema-types.ts';
import { AccountUsage, Plan, PlanRules } from './schemas.ts';
import type { Plans } from './service.ts';

const rules = t.Partial(PlanRules);

export function planRoutes(auth: Auth, pages: Pages, plans: Plans): AnyElysia {
  return routes(auth, 'Plans')
    .get('/api/usage', ({ actor }) => plans.usage(actor), {
      summary: 'Get your plan, and how much of it is used',
      access: { role: 'any', scopes: [] },
      response: { 200: AccountUsage },
    })
    .get('/api/plans', async ({ actor }) => onePage(await plans.list(actor.organisationId)), {
      summary: 'List plans',
      access: { role: 'admin' },
      response: { 200: page(Plan) },
    })
    .post(
      '/api/plans',
      async ({ actor, body: { name, ...given }, status }) =>
        status(201, await plans.create(actor, name, given)),
      {
        summary: 'Add a plan',
        access: { role: 'admin' },
        body: t.Object({ name: t.String(), ...rules.properties }),
        response: { 201: Plan },
      },
    )
    .get('/api/plans/:name', ({ actor, params }) => plans.get(actor, params.name), {
      summary: 'Get a plan',
      access: { role: 'admin' },
      response: { 200: Plan },
    })
    .patch('/api/plans/:name', ({ actor, params, body }) => plans.update(actor, params.name, body), {
      summary: 'Change a plan',
      access: { role: 'admin' },
      body: rules,
      response: { 200: Plan },
    })
    .delete('/api/plans/:name', ({ actor, params }) => plans.reset(actor, params.name).then(noContent), {
      summary: 'Remove a plan, or reset a shipped one',
      access: { role: 'admin' },
      response: { 204: empty },
    })
    .get(
      '/admin/plans',
      async ({ actor, request }) =>
        pages.render(request, 'plans/Index', { plans: await plans.list(actor.organisationId) }, { actor }),
      { access: { role: 'admin' } },
    );
}
