import type { Queries } from '../database/index.ts';
import { AppError, hasCode } from '../errors.ts';
import { type Actor, findActor, requireUnlockedAccount, withSharedBuckets } from './actor.ts';
import { actorWithGrant, toSecretId } from './app-tokens.ts';
import * as repository from './repository.ts';

/**
 * Reads an actor's rights again, for work that ends long after it was authorised, such as an upload.
 * Throws if the account has since been locked or removed, or its key or client secret was revoked.
 */
export async function refreshActor(db: Queries, actor: Actor): Promise<Actor> {
  const { userId, keyId, s3KeyId, grant } = actor;
  if (s3KeyId && !(await repository.hasS3Key(db, s3KeyId)))
    throw new AppError('invalid_key', 'The S3 key was revoked during this request.');
  if (grant) return { ...actor, ...(await actorWithGrant(db, userId, grant)) };
  const account = await (keyId
    ? repository.findAccountByKeyId(db, keyId)
    : repository.findAccount(db, userId));
  if (account) return withSharedBuckets(db, { ...actor, ...requireUnlockedAccount(account) });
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
  const app = await repository.findApp(db, userId);
  if (!app) return undefined;
  const { scopes, bucketIds, secretSha256 } = app;
  return { ...actor, grant: { scopes, bucketIds, secretId: toSecretId(secretSha256) } };
}
