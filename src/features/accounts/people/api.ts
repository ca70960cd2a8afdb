import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../../_core/auth/index.ts';
import { Role } from '../../_core/auth/schemas.ts';
import { empty, noContent, onePage, routes } from '../../_core/http/index.ts';
import { nullable, page } from '../../_core/input/schema-types.ts';
import { SignedUrl } from '../../delivery/schemas.ts';
import type { Removal } from '../removal.ts';
import { Invitation, NewInvitation, User, UserQuery } from '../schemas.ts';
import type { Invitations } from './invitations.ts';
import type { People } from './service.ts';

interface Services {
  people: People;
  invitations: Invitations;
  removal: Removal;
}

const role = t.Optional(Role);
const plan = t.Optional(t.String({ maxLength: 64 }));

export function peopleRoutes(auth: Auth, { people, invitations, removal }: Services): AnyElysia {
  return routes(auth, 'People')
    .get('/api/users', ({ actor, query }) => people.list(actor, { limit: 200, ...query }), {
      summary: 'List accounts',
      access: { role: 'admin' },
      query: UserQuery,
      response: { 200: page(User) },
    })
    .get('/api/users/:id', ({ actor, params }) => people.get(actor, params.id), {
      summary: 'Get an account, by its id or email address',
      access: { role: 'admin' },
      response: { 200: User },
    })
    .patch('/api/users/:id', ({ actor, params, body }) => people.update(actor, params.id, body), {
      summary: "Change an account's role, plan or lock",
      access: { role: 'admin' },
      body: t.Object({
        name: t.Optional(t.String()),
        role,
        isLocked: t.Optional(t.Boolean()),
        plan,
        planEndsAt: t.Optional(nullable(t.String(), 'an ISO 8601 time, or null')),
      }),
      response: { 200: User },
    })
    .delete(
      '/api/users/:id',
      async ({ actor, params }) => {
        const { id: userId, email } = await people.get(actor, params.id);
        await removal.removeUser(
          { organisationId: actor.organisationId, userId, email },
          { wait: false, by: actor },
        );
        return noContent();
      },
      {
        summary: 'Remove an account and its files',
        access: { role: 'admin' },
        response: { 204: empty },
      },
    )
    .post(
      '/api/users/:id/password-reset',
      async ({ actor, params, status }) =>
        status(201, await invitations.resetPassword(actor.organisationId, params.id, actor)),
      {
        summary: 'Make a link that sets a new password',
        access: { role: 'admin' },
        response: { 201: SignedUrl },
      },
    )
    .get('/api/invitations', async ({ actor }) => onePage(await invitations.list(actor)), {
      summary: 'List open invitations',
      access: { role: 'admin' },
      response: { 200: page(Invitation) },
    })
    .post(
      '/api/invitations',
      async ({ actor, body, status }) => status(201, await invitations.invite(actor, body ?? {})),
      {
        summary: 'Make a link to join',
        access: { role: 'admin' },
        body: t.Optional(t.Object({ email: t.Optional(t.String({ maxLength: 2000 })), role, plan })),
        response: { 201: NewInvitation },
      },
    )
    .delete(
      '/api/invitations/:id',
      ({ actor, params }) => invitations.withdraw(actor, params.id).then(noContent),
      {
        summary: 'Withdraw an invitation',
        access: { role: 'admin' },
        response: { 204: empty },
      },
    );
}
