import { sql } from 'kysely';
import type { Queries } from '../_core/database/index.ts';

export async function countStoredObjects(
  db: Queries,
): Promise<Map<string, { objects: number; bytes: number }>> {
  const rows = await db
    .selectFrom('blobs')
    .innerJoin('blobLocations', 'blobLocations.blobId', 'blobs.id')
    .select(['store', sql<number>`count(*)`.as('objects'), sql<number>`sum(size)`.as('bytes')])
    .groupBy('store')
    .execute();
  return new Map(rows.map(({ store, ...totals }) => [store, totals]));
}

export async function assignStore(db: Queries, organisation: string, store: string): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('organisations')
    .set({ store })
    .where('name', '=', organisation)
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}
