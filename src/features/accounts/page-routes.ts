import { type AnyElysia, t } from 'elysia';
import { type Auth, requireSameOrigin } from '../_core/auth/index.ts';
import { AppError } from '../_core/errors.ts';
import { getRequestContext, routes } from '../_core/http/index.ts';
import { type Pages, redirect } from '../_core/inertia/index.ts';
import type { Plans } from '../plans/index.ts';
import type { ApiKeys } from './keys.ts';
import type { Invitations } from './people/invitations.ts';
import type { People } from './people/service.ts';
import { UserQuery } from './schemas.ts';
import type { Accounts } from './service.ts';

interface Services {
  accounts: Accounts;
  invitations: Invitations;
  keys: ApiKeys;
  people: People;
  plans: Plans;
}

const HOME = '/uploads';

const field = t.String({ maxLength: 2000 });
const withToken = t.Object({ token: t.Optional(t.String()) });
const withNext = t.Object({ next: t.Optional(t.String()) });

/** Accepts only a path on this host. `//host` and `/\host` would send a new session elsewhere. */
function landingPath(next: string | undefined): string {
  return next && /^\/(?![/\\])[\x21-\x7e]*$/.test(next) ? next : HOME;
}

export function signInPages(auth: Auth, pages: Pages, { accounts, invitations }: Services): AnyElysia {
  const signIn = (request: Request, email: string, password: string): Promise<string[]> =>
    accounts.signIn(email, password, getRequestContext(request).address);

  return routes(auth)
    .onTransform(({ request }) => requireSameOrigin(request))
    .get(
      '/setup',
      async ({ request, query }) => {
        await accounts.checkSetupToken(query.token ?? '');
        return pages.render(request, 'accounts/Setup', {});
      },
      { anonymous: true, query: withToken },
    )
    .post(
      '/setup',
      async ({ request, query, body }) => {
        await accounts.setUp(query.token ?? '', body);
        return redirect(HOME, await signIn(request, body.email, body.password));
      },
      {
        anonymous: true,
        query: withToken,
        body: t.Object({
          email: field,
          password: field,
          name: t.Optional(field),
          organisation: t.Optional(field),
        }),
      },
    )
    .get(
      '/join',
      async ({ request, query }) =>
        pages.render(request, 'accounts/Join', await invitations.describe(query.token ?? '')),
      { anonymous: true, query: withToken },
    )
    .post(
      '/join',
      async ({ request, query, body }) => {
        const email = await invitations.accept(query.token ?? '', body);
        // The password has been set, even if signing in is refused just now.
        return signIn(request, email, body.password).then(
          (cookies) => redirect(HOME, cookies),
          () => redirect('/sign-in'),
        );
      },
      {
        anonymous: true,
        query: withToken,
        body: t.Object({ email: t.Optional(field), name: t.Optional(field), password: field }),
      },
    )
    .get(
      '/sign-in',
      async ({ request, query }) => {
        if (await auth.signedIn(request)) return redirect(landingPath(query.next));
        return pages.render(request, 'accounts/SignIn', { isSetUp: await accounts.isSetUp() });
      },
      { anonymous: true, query: withNext },
    )
    .post(
      '/sign-in',
      async ({ request, query, body }) => {
        try {
          return redirect(landingPath(query.next), await signIn(request, body.email, body.password));
        } catch (error) {
          if (!(error instanceof AppError) || error.kind !== 'rate_limited') throw error;
          const props = { isSetUp: true, errors: { form: error.message } };
          const page = await pages.render(request, 'accounts/SignIn', props, { status: 429 });
          page.headers.set('retry-after', String(error.retryAfter));
          return page;
        }
      },
      { anonymous: true, query: withNext, body: t.Object({ email: field, password: field }) },
    )
    .post(
      '/sign-out',
      async ({ request }) => redirect('/sign-in', await (await auth.sessions()).signOut(request.headers)),
      { anonymous: true },
    );
}

export function accountPages(
  auth: Auth,
  pages: Pages,
  { keys, people, invitations, plans }: Services,
): AnyElysia {
  return routes(auth)
    .get('/admin', () => redirect('/admin/people'), { access: { role: 'admin' } })
    .get('/settings', () => redirect('/profile'), { anonymous: true })
    .get(
      '/keys',
      async ({ actor, request }) => {
        const props = {
          keys: await keys.list(actor),
          appUrl: new URL(request.url).origin,
          isAdmin: actor.role === 'admin',
        };
        return pages.render(request, 'accounts/Keys', props, { actor });
      },
      { access: { role: 'any', sessionOnly: true } },
    )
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
      { access: { role: 'admin' }, query: UserQuery },
    );
}
