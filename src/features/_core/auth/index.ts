import type { IdentityProviderConfig } from '../config/index.ts';
import type { Queries } from '../database/index.ts';
import { AppError, hasCode } from '../errors.ts';
import { getRequestContext } from '../http/request-context.ts';
import { sha256Hex } from '../ids.ts';
import { type AccessRule, requireAccess } from './access.ts';
import { type Actor, findActor, requireUnlockedAccount, withSharedBuckets } from './actor.ts';
import { APP_TOKEN_PREFIX, AppTokens } from './app-tokens.ts';
import { requireSameOrigin } from './csrf.ts';
import { IdentityProvider } from './identity-provider.ts';
import * as repository from './repository.ts';
import type { SessionOptions, Sessions } from './sessions.ts';

export type { AccessRule } from './access.ts';
export {
  type Actor,
  confine,
  confinedFolder,
  fileOwnerLimit,
  type Leaver,
  ownerLimit,
  reaches,
  reachesBucket,
  reachesFile,
  recordOwnerLimit,
  requireAdmin,
  requireStaff,
  withSharedBuckets,
} from './actor.ts';
export { actingWith, toSecretId, validSecretHashes } from './app-tokens.ts';
export { requireSameOrigin } from './csrf.ts';
export { findActiveActor, refreshActor } from './current-rights.ts';
export { capExpiry, type Grant, hasScope, requireScopes } from './grant.ts';
export { ACTOR_COLUMNS } from './repository.ts';
export { Throttle } from './throttle.ts';

const LAST_USE_PRECISION_MS = 60_000;
const LAST_USE_WAIT_MS = 25;

/** Authenticates requests. */
export class Auth {
  readonly appTokens: AppTokens;
  private readonly db: Queries;
  private readonly provider: IdentityProvider | undefined;
  private loading: Promise<Sessions> | undefined;

  constructor(
    private readonly options: SessionOptions,
    provider: IdentityProviderConfig | undefined,
  ) {
    this.db = options.database.queries;
    this.appTokens = new AppTokens(this.db, options.secret);
    this.provider = provider && new IdentityProvider(provider, this.db);
  }

  /** The session library is loaded on first use, so that commands and API-only use do not pay for it. */
  sessions(): Promise<Sessions> {
    this.loading ??= import('./sessions.ts').then(({ createSessions }) => createSessions(this.options));
    return this.loading;
  }

  /** Identifies the caller by key, token or session, and throws unless the rule lets them in. */
  async authorise(request: Request, rule: AccessRule): Promise<Actor> {
    const authorization = rule.sessionOnly ? null : request.headers.get('authorization');
    // A proxy's own Basic login may be sent along with a browser's cookie.
    const usesSession =
      authorization === null || (/^Basic /i.test(authorization) && request.headers.has('cookie'));
    const actor = usesSession
      ? await this.bySession(request)
      : await this.byBearer(/^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? '');
    requireAccess(actor, rule);
    return { ...actor, address: getRequestContext(request).address };
  }

  async signedIn(request: Request): Promise<Actor | undefined> {
    if (!request.headers.has('cookie')) return undefined;
    const userId = await (await this.sessions()).findUserId(request.headers);
    if (userId === undefined) return undefined;
    return this.actorById(userId).catch((error) => {
      if (!hasCode(error, 'account_locked')) throw error;
      return undefined;
    });
  }

  actorById(userId: string): Promise<Actor | undefined> {
    return findActor(this.db, userId);
  }

  private async bySession(request: Request): Promise<Actor> {
    const actor = await this.signedIn(request);
    if (!actor) throw new AppError('unauthenticated', 'Sign in, or send "Authorization: Bearer KEY".');
    requireSameOrigin(request);
    return actor;
  }

  private byBearer(token: string): Promise<Actor> {
    if (token.startsWith(APP_TOKEN_PREFIX)) return this.appTokens.authenticate(token);
    return this.provider && token.includes('.') ? this.provider.authenticate(token) : this.byKey(token);
  }

  private async byKey(key: string): Promise<Actor> {
    const found = await repository.findAccountByKeyHash(this.db, sha256Hex(key));
    if (!found) {
      throw new AppError(
        'invalid_key',
        'The API key is unknown or was revoked. Send "Authorization: Bearer KEY".',
      );
    }
    const { keyId, lastUsedAt, ...actor } = requireUnlockedAccount(found);
    if (!lastUsedAt || Date.now() - lastUsedAt.getTime() > LAST_USE_PRECISION_MS) {
      // A failure is only logged, because the key must still be able to read when the disk is full.
      const recording = repository
        .recordKeyUse(this.db, keyId)
        .catch((err) => this.options.log.warn({ err }, "a key's last use was not recorded"));
      // The request waits only briefly, because another process may hold the write lock.
      await Promise.race([recording, Bun.sleep(LAST_USE_WAIT_MS)]);
    }
    return withSharedBuckets(this.db, { ...actor, keyId });
  }
}
