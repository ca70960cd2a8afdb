import {
  type Actor,
  confine,
  type Grant,
  requireScopes,
  toSecretId,
  validSecretHashes,
} from '../_core/auth/index.ts';
import type { Scope } from '../_core/auth/schemas.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { isId, sha256Hex } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { parseFolder, requireBucket } from '../assets/index.ts';
import { findApp } from './repository.ts';
import type { UserToken, UserTokenRequest } from './schemas.ts';

export interface ClientToken {
  token: string;
  seconds: number;
  scopes: Scope[];
}

const APP_TOKEN_SECONDS = 3600;
const USER_TOKEN_SECONDS = 900;
/** The types travel inside the token, and proxies commonly refuse a header of more than 8 KB. */
const MAX_TYPES_LENGTH = 3000;

/** Returns an expiry time. Tokens store whole seconds, so it rounds up to avoid expiring early. */
function expiryAfter(seconds: number): Date {
  return new Date(Math.ceil(Date.now() / 1000 + seconds) * 1000);
}

/** The rights that the actor can pass on to an end user. */
function delegableGrant({ grant, keyId }: Actor): Grant {
  if (grant?.endUser) throw new AppError('app_only', "An end user's token cannot make further tokens.");
  if (grant) return grant;
  if (keyId) return { scopes: ['read', 'write', 'delete'], bucketIds: null, keyId };
  throw new AppError(
    'app_only',
    "To make a token for an end user, send an API key or an app's token. A session or a JWT cannot.",
  );
}

export class Tokens {
  constructor(private readonly core: Pick<Core, 'auth' | 'database'>) {}

  /**
   * Issues an app's token, with all the app's scopes if `asked` is empty. The error codes are those of
   * RFC 6749.
   */
  async issueForApp(clientId: string, secret: string, asked: string[]): Promise<ClientToken> {
    const app = isId(clientId) ? await findApp(this.core.database.queries, clientId) : undefined;
    const sha256 = sha256Hex(secret);
    if (!app || !validSecretHashes(app).includes(sha256))
      throw new AppError('invalid_client', 'The client id or its secret is wrong.');
    const scopes = app.scopes.filter((scope) => asked.length === 0 || asked.includes(scope));
    if (scopes.length < new Set(asked).size)
      throw new AppError('invalid_scope', `This app has only these scopes: ${app.scopes.join(' ')}.`);
    // The token names no buckets. Each request is checked against the app's current buckets instead.
    const grant = { scopes, bucketIds: null, secretId: toSecretId(sha256) };
    const token = await this.core.auth.appTokens.issue(clientId, grant, expiryAfter(APP_TOKEN_SECONDS));
    return { token, seconds: APP_TOKEN_SECONDS, scopes };
  }

  async issueForEndUser(actor: Actor, request: UserTokenRequest): Promise<UserToken> {
    const grant = delegableGrant(actor);
    const { scopes = grant.scopes.filter((scope) => scope !== 'delete'), expires = USER_TOKEN_SECONDS } =
      request;
    requireScopes(actor, scopes);
    const folder = confine(actor, parseFolder(request.folder));
    if (!folder) throw invalidField('folder', '"folder" must name a folder.', 'invalid_path');
    const subject = request.subject === undefined ? folder : parseLine('subject', request.subject);
    const { maxSize = null, allowedTypes = [] } = request;
    if (allowedTypes.join('').length > MAX_TYPES_LENGTH)
      throw invalidField('allowedTypes', `"allowedTypes" can have ${MAX_TYPES_LENGTH} characters in all.`);
    const bucket = await requireBucket(this.core.database.queries, actor, request.bucket);
    const expiresAt = expiryAfter(expires);
    const narrowed = {
      ...grant,
      scopes,
      bucketIds: [bucket.id],
      endUser: { subject, folder },
      maxSize: maxSize ?? undefined,
      allowedTypes,
    };
    const token = await this.core.auth.appTokens.issue(actor.userId, narrowed, expiresAt);
    return {
      token,
      bucket: bucket.name,
      folder,
      scopes,
      maxSize,
      allowedTypes,
      expiresAt: expiresAt.toISOString(),
    };
  }
}
