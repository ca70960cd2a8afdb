import type { Transaction } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';

/** Does nothing if the organisation already has a bucket of that name. */
export async function insertSharedBucket(
  trx: Transaction,
  organisationId: string,
  name: string,
): Promise<void> {
  await trx
    .insertInto('buckets')
    .values({ id: newId(), organisationId, name, isShared: true, createdAt: new Date() })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}
