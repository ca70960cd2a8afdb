import { type AnyElysia, t } from 'elysia';
import { type Auth, requireSameOrigin } from '../_core/auth/index.ts';
import { empty, getRequestContext, noContent, routes } from '../_core/http/index.ts';
import type { Accounts } from './service.ts';

const field = t.String({ maxLength: 2000 });

function withCookies(cookies: string[]): Response {
  return new Response(null, {
    status: 204,
    headers: cookies.map((cookie): [string, string] => ['set-cookie', cookie]),
  });
}

/** These routes take a session only, so that a key cannot take over its owner's account. */
export function ownAccountRoutes(auth: Auth, accounts: Accounts): AnyElysia {
  return routes(auth, 'People')
    .patch('/api/account', ({ actor, body }) => accounts.own.rename(actor, body.name).then(noContent), {
      summary: 'Change your name',
      access: { role: 'any', sessionOnly: true },
      body: t.Object({ name: field }),
      response: { 204: empty },
    })
    .post(
      '/api/account/password',
      async ({ actor, body }) =>
        withCookies(await accounts.own.changePassword(actor, body.currentPassword, body.password)),
      {
        summary: 'Change your password, and end your other sessions',
        access: { role: 'any', sessionOnly: true },
        body: t.Object({ currentPassword: field, password: field }),
        response: { 204: empty },
      },
    )
    .post(
      '/api/session',
      async ({ request, body }) => {
        requireSameOrigin(request);
        return withCookies(
          await accounts.signIn(body.email, body.password, getRequestContext(request).address),
        );
      },
      {
        summary: 'Sign in, and get a session cookie',
        anonymous: true,
        body: t.Object({ email: field, password: field }),
        response: { 204: empty },
      },
    );
}
