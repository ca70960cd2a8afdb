import { type AnyElysia, Elysia, t } from 'elysia';
import type { Auth } from '../_core/auth/index.ts';
import { AppError } from '../_core/errors.ts';
import {
  choice,
  integer,
  limitOrNone,
  listOf,
  mediaTypes,
  noContent,
  percentDecode,
  readJson,
  statusOf,
} from '../_core/http/index.ts';
import type { Core } from '../_core/index.ts';
import type { Pages } from '../_core/inertia/index.ts';
import type { Buckets } from '../buckets/index.ts';
import type { Plans } from '../plans/index.ts';
import type { Apps } from './service.ts';
import type { Tokens } from './tokens.ts';

const DAY = 86_400;
const NO_STORE = { 'cache-control': 'no-store', pragma: 'no-cache' };

const scopes = t.Optional(t.Array(choice(['read', 'write', 'delete']), { minItems: 1, maxItems: 10 }));
const fields = t.Object({
  name: t.String(),
  plan: t.Optional(t.String({ maxLength: 64 })),
  scopes,
  buckets: t.Optional(
    t.Union([t.Array(t.String(), { maxItems: 1000 }), t.Null()], {
      error: "expected a list of buckets' names, or null for all",
    }),
  ),
});
const endUser = t.Object({
  folder: t.String({ maxLength: 4096 }),
  subject: t.Optional(t.String()),
  bucket: t.Optional(t.String()),
  scopes,
  expires: t.Optional(integer(1, DAY)),
  maxSize: limitOrNone(),
  allowedTypes: t.Optional(mediaTypes),
});
const optional = t.Optional(t.String());
const tokenRequest = t.Object({
  grant_type: optional,
  client_id: optional,
  client_secret: optional,
  scope: optional,
});

/** By RFC 6749, the two are form-encoded before they are joined. */
function basicCredentials(request: Request): string[] {
  const encoded = /^Basic +(\S+)$/i.exec(request.headers.get('authorization') ?? '')?.[1];
  return encoded ? Buffer.from(encoded, 'base64').toString('latin1').split(':', 2).map(percentDecode) : [];
}

async function grantToken(tokens: Tokens, request: Request): Promise<Response> {
  const body = await readJson(request, tokenRequest);
  if (body.grant_type !== 'client_credentials')
    throw new AppError(
      'malformed',
      body.grant_type ? 'unsupported_grant_type' : 'invalid_request',
      'grant_type must be client_credentials.',
    );
  const [id = body.client_id ?? '', secret = body.client_secret ?? ''] = basicCredentials(request);
  const { token, seconds, scopes } = await tokens.forClient(
    id,
    secret,
    body.scope?.split(' ').filter(Boolean) ?? [],
  );
  return Response.json(
    { access_token: token, token_type: 'Bearer', expires_in: seconds, scope: scopes.join(' ') },
    { headers: NO_STORE },
  );
}

/** OAuth clients expect the errors of RFC 6749 here, not problem documents. */
function oauthError(request: Request, error: unknown): Response {
  if (!(error instanceof AppError) || statusOf(error) >= 500) throw error;
  const code = /^(invalid_(client|scope)|unsupported_grant_type)$/.test(error.code)
    ? error.code
    : 'invalid_request';
  const challenge = code === 'invalid_client' && request.headers.has('authorization');
  return Response.json(
    { error: code, error_description: error.message.replaceAll('"', "'") },
    {
      status: code === 'invalid_client' ? 401 : 400,
      headers: { ...NO_STORE, ...(challenge && { 'www-authenticate': 'Basic realm="stowage"' }) },
    },
  );
}

export function oauthRoutes({ config: { appUrl } }: Core, tokens: Tokens): AnyElysia {
  return new Elysia()
    .get('/.well-known/oauth-authorization-server', () => ({
      issuer: appUrl,
      token_endpoint: `${appUrl}/oauth/token`,
      grant_types_supported: ['client_credentials'],
      response_types_supported: [],
      scopes_supported: ['read', 'write', 'delete'],
      token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'],
    }))
    .post(
      '/oauth/token',
      ({ request }) => grantToken(tokens, request).catch((error) => oauthError(request, error)),
      { parse: 'none' },
    );
}

export function appRoutes(
  auth: Auth,
  pages: Pages,
  { apps, tokens, buckets, plans }: { apps: Apps; tokens: Tokens; buckets: Buckets; plans: Plans },
): AnyElysia {
  const forApps = new Elysia()
    .derive(auth.anyone)
    .post(
      '/api/tokens',
      async ({ actor, body, status }) => status(201, await tokens.forEndUser(actor, body)),
      { body: endUser },
    );
  return new Elysia()
    .use(forApps)
    .derive(auth.admin)
    .get('/admin/apps', async ({ actor, request }) => {
      const names = (await buckets.list(actor)).map(({ name }) => name);
      const props = {
        apps: await apps.list(actor),
        buckets: names,
        plans: (await plans.list(actor.organisationId)).map(({ name }) => name),
        appUrl: new URL(request.url).origin,
      };
      return pages.render(request, 'apps/Index', props, { actor });
    })
    .get('/api/apps', ({ actor }) => apps.list(actor).then(listOf))
    .post('/api/apps', async ({ actor, body, status }) => status(201, await apps.create(actor, body)), {
      body: fields,
    })
    .get('/api/apps/:id', ({ actor, params }) => apps.get(actor, params.id))
    .patch('/api/apps/:id', ({ actor, params, body }) => apps.update(actor, params.id, body), {
      body: t.Partial(fields),
    })
    .post(
      '/api/apps/:id/secret',
      ({ actor, params, body }) => apps.rotate(actor, params.id, body?.grace ?? 0),
      {
        body: t.Optional(t.Object({ grace: t.Optional(integer(0, 30 * DAY)) })),
      },
    )
    .delete('/api/apps/:id', ({ actor, params }) => apps.delete(actor, params.id).then(noContent));
}
