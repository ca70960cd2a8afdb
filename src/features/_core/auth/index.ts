import type { Queries } from '../database/index.ts';
import { AppError } from '../errors.ts';
import { sha256Hex } from '../ids.ts';
import { ACTOR_COLUMNS, type Actor } from './actor.ts';
import { requireSameOrigin } from './csrf.ts';
import type { SessionOptions, Sessions } from './sessions.ts';

export { ACTOR_COLUMNS, type Actor, type Leaver, reaches, requireAdmin } from './actor.ts';
export { requireSameOrigin } from './csrf.ts';
export { Throttle } from './throttle.ts';

const LAST_USE_PRECISION_MS = 60_000;

/** Says who a request is from. */
export class Auth {
  private readonly db: Queries;
  private loading: Promise<Sessions> | undefined;

  constructor(private readonly options: SessionOptions) {
    this.db = options.database.queries;
  }

  /** Loaded at first use, so that commands and API-only use do not pay for it. */
  sessions(): Promise<Sessions> {
    this.loading ??= import('./sessions.ts').then(({ createSessions }) => createSessions(this.options));
    return this.loading;
  }

  /** For `.derive`: by API key or by session. */
  readonly anyone = async ({ request }: { request: Request }): Promise<{ actor: Actor }> => {
    const authorization = request.headers.get('authorization');
    // A proxy's own Basic login may ride along with a browser's cookie.
    const byKey =
      authorization !== null && !(/^Basic /i.test(authorization) && request.headers.has('cookie'));
    return byKey ? { actor: await this.byKey(authorization) } : this.person({ request });
  };

  /** For `.derive`: by session alone. */
  readonly person = async ({ request }: { request: Request }): Promise<{ actor: Actor }> => {
    const actor = await this.signedIn(request);
    if (!actor)
      throw new AppError(
        'unauthenticated',
        'unauthenticated',
        'Sign in, or send "Authorization: Bearer KEY".',
      );
    requireSameOrigin(request);
    return { actor };
  };

  async signedIn(request: Request): Promise<Actor | undefined> {
    if (!request.headers.has('cookie')) return undefined;
    const userId = await (await this.sessions()).userIdOf(request.headers);
    return userId === undefined ? undefined : this.actorById(userId);
  }

  actorById(userId: string): Promise<Actor | undefined> {
    return this.db
      .selectFrom('users')
      .select(ACTOR_COLUMNS)
      .where('id', '=', userId)
      .where('removedAt', 'is', null)
      .executeTakeFirst();
  }

  private async byKey(authorization: string): Promise<Actor> {
    const key = /^Bearer +(\S+)$/i.exec(authorization)?.[1] ?? '';
    const found = await this.db
      .selectFrom('apiKeys')
      .innerJoin('users', 'users.id', 'apiKeys.userId')
      .select([...ACTOR_COLUMNS, 'apiKeys.id as keyId', 'apiKeys.lastUsedAt'])
      .where('sha256', '=', sha256Hex(key))
      .where('removedAt', 'is', null)
      .executeTakeFirst();
    if (!found) {
      throw new AppError(
        'unauthenticated',
        'invalid_key',
        'The API key is unknown or was revoked. Send "Authorization: Bearer KEY".',
      );
    }
    const { keyId, lastUsedAt, ...actor } = found;
    if (!lastUsedAt || Date.now() - lastUsedAt.getTime() > LAST_USE_PRECISION_MS) {
      // Not worth failing for: on a full disk, the key must still be able to read.
      await this.db
        .updateTable('apiKeys')
        .set({ lastUsedAt: new Date() })
        .where('id', '=', keyId)
        .execute()
        .catch((err) => this.options.log.warn({ err }, "a key's last use was not recorded"));
    }
    return actor;
  }
}
