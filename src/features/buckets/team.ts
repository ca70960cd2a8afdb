import type { Actor } from '../_core/auth/index.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { DEFAULT_BUCKET, listReachableBuckets } from '../assets/index.ts';
import { insertSharedBucket } from './team-repository.ts';

const TEAM_BUCKET = 'team';

/** Creates the shared bucket of a new installation. As in `default`, each file decides its own visibility. */
export function createTeamBucket(trx: Transaction, organisationId: string): Promise<void> {
  return insertSharedBucket(trx, organisationId, TEAM_BUCKET);
}

/** Returns the name of the bucket that a person's pages start in: for staff the oldest shared one, if there is one. */
export async function findStartBucket(db: Queries, actor: Actor): Promise<string> {
  if (actor.role !== 'admin' && actor.role !== 'member') return DEFAULT_BUCKET;
  const shared = (await listReachableBuckets(db, actor)).filter(({ isShared }) => isShared);
  return shared.sort((a, b) => a.createdAt.getTime() - b.createdAt.getTime())[0]?.name ?? DEFAULT_BUCKET;
}
