import type { LedgerParts } from './batch.ts';

const PAGE = 100;

/** Gives up writes whose writer has been silent since `before`, and returns how many. */
export async function sweepPending({ database }: LedgerParts, before: Date): Promise<number> {
  const { numUpdatedRows } = await database.queries
    .updateTable('blobLocations')
    .set({ state: 'deleting', touchedAt: new Date() })
    .where('state', '=', 'pending')
    .where('touchedAt', '<=', before)
    .executeTakeFirstOrThrow();
  return Number(numUpdatedRows);
}

/**
 * Does every deletion that is still owed, whatever became of its job, and returns how many.
 * Keys that a presigned URL can still write were emptied once already; `heldToo` empties them again.
 */
export async function sweepDeleting({ database, disposal }: LedgerParts, heldToo: boolean): Promise<number> {
  let count = 0;
  let after: string | undefined;
  for (;;) {
    let query = database.queries.selectFrom('blobLocations').select('id').where('state', '=', 'deleting');
    if (!heldToo)
      query = query.where((row) => row.or([row('heldUntil', 'is', null), row('heldUntil', '<', new Date())]));
    if (after) query = query.where('id', '>', after);
    const ids = (await query.orderBy('id').limit(PAGE).execute()).map((row) => row.id);
    if (ids.length === 0) return count;
    await disposal.deleteNow(ids);
    count += ids.length;
    after = ids.at(-1);
  }
}
