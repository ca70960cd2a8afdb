import { type AnyElysia, Elysia, t } from 'elysia';
import type { Auth } from '../../_core/auth/index.ts';
import { choice, listOf, noContent, pageQuery } from '../../_core/http/index.ts';
import type { Pages } from '../../_core/inertia/index.ts';
import type { Plans } from '../../plans/index.ts';
import type { Removal } from '../removal.ts';
import type { Invitations } from './invitations.ts';
import type { People } from './service.ts';

interface Services {
  people: People;
  invitations: Invitations;
  removal: Removal;
  plans: Plans;
}

const role = t.Optional(choice(['admin', 'member', 'customer']));
const plan = t.Optional(t.String({ maxLength: 64 }));
const changes = t.Object({
  name: t.Optional(t.String()),
  role,
  isLocked: t.Optional(t.Boolean()),
  plan,
  planEndsAt: t.Optional(t.Union([t.String(), t.Null()], { error: 'expected an ISO 8601 time, or null' })),
});
const search = { query: t.Object({ ...pageQuery, q: t.Optional(t.String({ maxLength: 400 })) }) };

export function peopleRoutes(
  auth: Auth,
  pages: Pages,
  { people, invitations, removal, plans }: Services,
): AnyElysia {
  return new Elysia()
    .derive(auth.admin)
    .get(
      '/admin/people',
      async ({ actor, request, query }) => {
        const props = {
          users: await people.list(actor, query),
          invitations: await invitations.list(actor),
          plans: (await plans.list(actor.organisationId)).map(({ name }) => name),
          q: query.q ?? '',
        };
        return pages.render(request, 'accounts/People', props, { actor });
      },
      search,
    )
    .get('/api/users', ({ actor, query }) => people.list(actor, { limit: 200, ...query }), search)
    .get('/api/users/:id', ({ actor, params }) => people.get(actor, params.id))
    .patch('/api/users/:id', ({ actor, params, body }) => people.update(actor, params.id, body), {
      body: changes,
    })
    .delete('/api/users/:id', async ({ actor, params }) => {
      const { id: userId, email } = await people.get(actor, params.id);
      return removal
        .removeUser({ organisationId: actor.organisationId, userId, email }, { wait: false, by: actor })
        .then(noContent);
    })
    .post('/api/users/:id/password-reset', async ({ actor, params, status }) =>
      status(201, await invitations.resetPassword(actor.organisationId, params.id, actor)),
    )
    .get('/api/invitations', ({ actor }) => invitations.list(actor).then(listOf))
    .post(
      '/api/invitations',
      async ({ actor, body, status }) => status(201, await invitations.invite(actor, body ?? {})),
      {
        body: t.Optional(t.Object({ email: t.Optional(t.String({ maxLength: 2000 })), role, plan })),
      },
    )
    .delete('/api/invitations/:id', ({ actor, params }) =>
      invitations.withdraw(actor, params.id).then(noContent),
    );
}
