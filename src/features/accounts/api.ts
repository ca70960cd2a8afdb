import { type AnyElysia, Elysia, t } from 'elysia';
import { type Auth, requireSameOrigin } from '../_core/auth/index.ts';
import { AppError } from '../_core/errors.ts';
import { choice, exchangeOf, listOf, noContent } from '../_core/http/index.ts';
import type { Core } from '../_core/index.ts';
import { type Pages, redirect } from '../_core/inertia/index.ts';
import type { ApiKeys } from './keys.ts';
import type { Invitations } from './people/invitations.ts';
import type { Accounts } from './service.ts';

const HOME = '/uploads';

const field = t.String({ maxLength: 2000 });
const credentials = t.Object({ email: field, password: field });
const firstAdmin = t.Object({
  email: field,
  password: field,
  name: t.Optional(field),
  organisation: t.Optional(field),
});

/** Only a path of our own: `//host` and `/\host` would lead a fresh session elsewhere. */
function landing(next: string | undefined): string {
  return next && /^\/(?![/\\])[\x21-\x7e]*$/.test(next) ? next : HOME;
}

export function signInPages(
  auth: Auth,
  pages: Pages,
  accounts: Accounts,
  invitations: Invitations,
): AnyElysia {
  return new Elysia()
    .onTransform(({ request }) => requireSameOrigin(request))
    .get('/setup', async ({ request, query }) => {
      await accounts.checkSetupToken(query.token ?? '');
      return pages.render(request, 'accounts/Setup', {});
    })
    .post(
      '/setup',
      async ({ request, query, body }) => {
        await accounts.setUp(query.token ?? '', body);
        return redirect(HOME, await accounts.signIn(body.email, body.password, exchangeOf(request).address));
      },
      { body: firstAdmin },
    )
    .get('/join', async ({ request, query }) =>
      pages.render(request, 'accounts/Join', await invitations.describe(query.token ?? '')),
    )
    .post(
      '/join',
      async ({ request, query, body }) => {
        const email = await invitations.accept(query.token ?? '', body);
        // The password is set, whatever may keep it from being used right now.
        return accounts.signIn(email, body.password, exchangeOf(request).address).then(
          (cookies) => redirect(HOME, cookies),
          () => redirect('/sign-in'),
        );
      },
      { body: t.Object({ email: t.Optional(field), name: t.Optional(field), password: field }) },
    )
    .get('/sign-in', async ({ request, query }) => {
      if (await auth.signedIn(request)) return redirect(landing(query.next));
      return pages.render(request, 'accounts/SignIn', { isSetUp: await accounts.isSetUp() });
    })
    .post(
      '/sign-in',
      async ({ request, query, body }) => {
        try {
          return redirect(
            landing(query.next),
            await accounts.signIn(body.email, body.password, exchangeOf(request).address),
          );
        } catch (error) {
          if (!(error instanceof AppError) || error.kind !== 'rate_limited') throw error;
          const page = await pages.render(
            request,
            'accounts/SignIn',
            { isSetUp: true, errors: { form: error.message } },
            { status: 429 },
          );
          page.headers.set('retry-after', String(error.retryAfter));
          return page;
        }
      },
      { body: credentials },
    )
    .post('/sign-out', async ({ request }) =>
      redirect('/sign-in', await (await auth.sessions()).signOut(request.headers)),
    );
}

/** These routes take a session only, so that a key cannot make or revoke keys. */
export function keyRoutes({ auth, config }: Core, pages: Pages, keys: ApiKeys): AnyElysia {
  return new Elysia()
    .derive(auth.person)
    .get('/keys', async ({ actor, request }) =>
      pages.render(
        request,
        'accounts/Keys',
        { keys: await keys.list(actor), appUrl: config.appUrl, isAdmin: actor.role === 'admin' },
        { actor },
      ),
    )
    .get('/api/keys', ({ actor }) => keys.list(actor).then(listOf))
    .post(
      '/api/keys',
      async ({ actor, body, status }) => status(201, await keys.create(actor, body.name, body.scope)),
      {
        body: t.Object({ name: field, scope: t.Optional(choice(['full', 'files'])) }),
      },
    )
    .delete('/api/keys/:id', ({ actor, params }) => keys.revoke(actor, params.id).then(noContent));
}
