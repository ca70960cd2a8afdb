// The OAuth 2 client-credentials grant (RFC 6749), and its discovery document (RFC 8414).
import { type AnyElysia, t } from 'elysia';
import type { Auth } from '../../_core/auth/index.ts';
import { AppError, hasCode } from '../../_core/errors.ts';
import { httpStatus, percentDecode, readJson, respond, routes } from '../../_core/http/index.ts';
import { OAuthRequest, OAuthToken } from '../schemas.ts';
import type { Tokens } from '../tokens.ts';

const NO_STORE = { 'cache-control': 'no-store', pragma: 'no-cache' };

/** An unsupported `grant_type` has its own error code, so the schema must accept any string. */
const tokenRequest = t.Object({ ...OAuthRequest.properties, grant_type: t.Optional(t.String()) });
const refusal = respond(
  'A refusal, in the form of RFC 6749',
  t.Object({ error: t.String(), error_description: t.String() }),
);

/** By RFC 6749, the id and the secret are form-encoded before they are joined. */
function readBasicCredentials(request: Request): string[] {
  const encoded = /^Basic +(\S+)$/i.exec(request.headers.get('authorization') ?? '')?.[1];
  return encoded ? Buffer.from(encoded, 'base64').toString('latin1').split(':', 2).map(percentDecode) : [];
}

async function grantToken(tokens: Tokens, request: Request): Promise<Response> {
  const body = await readJson(request, tokenRequest);
  if (body.grant_type !== 'client_credentials')
    throw new AppError(
      body.grant_type ? 'unsupported_grant_type' : 'invalid_request',
      'grant_type must be client_credentials.',
    );
  const [id = body.client_id ?? '', secret = body.client_secret ?? ''] = readBasicCredentials(request);
  const { token, seconds, scopes } = await tokens.issueForApp(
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
function oauthErrorResponse(request: Request, error: unknown): Response {
  if (!(error instanceof AppError) || httpStatus(error) >= 500) throw error;
  const code = hasCode(error, 'invalid_client', 'invalid_scope', 'unsupported_grant_type')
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

export function oauthRoutes(auth: Auth, appUrl: string, tokens: Tokens): AnyElysia {
  const metadata = {
    issuer: appUrl,
    token_endpoint: `${appUrl}/oauth/token`,
    grant_types_supported: ['client_credentials'],
    response_types_supported: [],
    scopes_supported: ['read', 'write', 'delete'],
    token_endpoint_auth_methods_supported: ['client_secret_basic', 'client_secret_post'],
  };
  return routes(auth, 'Credentials')
    .get('/.well-known/oauth-authorization-server', () => metadata, { anonymous: true })
    .post(
      '/oauth/token',
      ({ request }) => grantToken(tokens, request).catch((error) => oauthErrorResponse(request, error)),
      {
        summary: "Trade an app's client id and secret for a token",
        anonymous: true,
        rawBody: { 'application/x-www-form-urlencoded': OAuthRequest },
        response: { 200: OAuthToken, 400: refusal, 401: refusal },
      },
    );
}
