import { prepared, type Queries } from '../database/index.ts';
import { AppError, hasCode } from '../errors.ts';
import { ACTOR_COLUMNS, type Actor, findActor, requireUnlockedAccount } from './actor.ts';
import { actorWithGrant, toSecretId } from './app-tokens.ts';

const selectAccount = prepared((db, { userId }: { userId: string }) =>
  db
    .selectFrom('users')
    .select([...ACTOR_COLUMNS, 'lockedAt'])
    .where('id', '=', userId)
    .where('removedAt', 'is', null),
);

const selectByKeyId = prepared((db, { keyId }: { keyId: string }) =>
  db
    .selectFrom('apiKeys')
    .innerJoin('users', 'users.id', 'apiKeys.userId')
    .select([...ACTOR_COLUMNS, 'lockedAt'])
    .where('apiKeys.id', '=', keyId)
    .where('removedAt', 'is', null),
);

/**
 * Reads an actor's rights again, for work that ends long after it was authorised, such as an upload.
 * Throws if the account has since been locked or removed, or its key or client secret was revoked.
 */
export async function refreshActor(db: Queries, actor: Actor): Promise<Actor> {
  const { userId, keyId, grant } = actor;
  if (grant) return { ...actor, ...(await actorWithGrant(db, userId, grant)) };
  const [account] = await (keyId ? selectByKeyId(db, { keyId }) : selectAccount(db, { userId }));
  if (account) return { ...actor, ...requireUnlockedAccount(account) };
  throw keyId
    ? new AppError('invalid_key', 'The API key was revoked during this request.')
    : new AppError('unauthenticated', 'The account was removed during this request.');
}

/** An account or an app with all the rights that it has now, or nothing if it is locked, removed or deleted. */
export async function findActiveActor(db: Queries, userId: string): Promise<Actor | undefined> {
  const actor = await findActor(db, userId).catch((error) => {
    if (!hasCode(error, 'account_locked')) throw error;
    return undefined;
  });
  if (actor?.role !== 'app') return actor;
  const app = await db.selectFrom('apps').selectAll().where('userId', '=', userId).executeTakeFirst();
  if (!app) return undefined;
  const { scopes, bucketIds, secretSha256 } = app;
  return { ...actor, grant: { scopes, bucketIds, secretId: toSecretId(secretSha256) } };
}
