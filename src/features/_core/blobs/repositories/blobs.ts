import { sql } from 'kysely';
import { countRows, prepared, type Queries, type Row, type Transaction } from '../../database/index.ts';

/** `home` is the name of the organisation's primary store. */
export type BlobPlacement = Pick<Row<'blobs'>, 'id' | 'size' | 'sha256' | 'cooledAt' | 'unplacedSince'> & {
  home: string;
};

/** On a conflict, the update changes no value. It locks the existing blob, so that nothing can delete it before the commit. */
export const upsertBlob = prepared(
  (db, row: Pick<Row<'blobs'>, 'id' | 'organisationId' | 'sha256' | 'size' | 'createdAt'>) =>
    db
      .insertInto('blobs')
      .values(row)
      .onConflict((conflict) =>
        conflict.columns(['organisationId', 'sha256']).doUpdateSet({ size: row.size }),
      )
      .returningAll(),
);

export function findBlob(db: Queries, id: string): Promise<(Row<'blobs'> & { home: string }) | undefined> {
  return db
    .selectFrom('blobs')
    .innerJoin('organisations', 'organisations.id', 'blobs.organisationId')
    .selectAll('blobs')
    .select('organisations.store as home')
    .where('blobs.id', '=', id)
    .executeTakeFirst();
}

export function lockBlob(trx: Transaction, id: string): Promise<Row<'blobs'> | undefined> {
  return trx.selectFrom('blobs').selectAll().where('id', '=', id).forUpdate().executeTakeFirst();
}

export function countBlobs(db: Queries): Promise<number> {
  return countRows(db.selectFrom('blobs'));
}

export function listBlobs(db: Queries, afterId: string | undefined, limit: number): Promise<BlobPlacement[]> {
  const all = db
    .selectFrom('blobs')
    .innerJoin('organisations', 'organisations.id', 'blobs.organisationId')
    .select(['blobs.id', 'size', 'sha256', 'cooledAt', 'unplacedSince', 'store as home']);
  return (afterId ? all.where('blobs.id', '>', afterId) : all).orderBy('blobs.id').limit(limit).execute();
}

export function markRead(trx: Transaction, ids: string[]): Promise<Pick<Row<'blobs'>, 'id' | 'cooledAt'>[]> {
  return trx
    .updateTable('blobs')
    .set({ readAt: new Date() })
    .where('id', 'in', ids)
    .returning(['id', 'cooledAt'])
    .execute();
}

/** Takes the blob out of the cold tier, and records that a store may lack its copy. */
export async function markUnplaced(trx: Transaction, id: string): Promise<void> {
  const now = new Date();
  await trx
    .updateTable('blobs')
    .set((row) => ({
      cooledAt: null,
      readAt: now,
      unplacedSince: row.fn.coalesce('unplacedSince', row.val(now)),
    }))
    .where('id', '=', id)
    .execute();
}

export async function markPlaced(trx: Transaction, id: string): Promise<void> {
  await trx.updateTable('blobs').set({ unplacedSince: null }).where('id', '=', id).execute();
}

/** Marks up to `limit` blobs of a store's organisations as cold, if they were last read by `readBy`. Returns how many. */
export async function markCold(db: Queries, store: string, readBy: Date, limit: number): Promise<number> {
  const isIdle = sql<boolean>`cooled_at is null and coalesce(read_at, created_at) <= ${readBy}`;
  const organisations = db.selectFrom('organisations').select('id').where('store', '=', store);
  const page = db
    .selectFrom('blobs')
    .select('id')
    .where('organisationId', 'in', organisations)
    .where(isIdle)
    .limit(limit);
  const { numUpdatedRows } = await db
    .updateTable('blobs')
    .set({ cooledAt: new Date() })
    .where('id', 'in', page)
    .where(isIdle)
    .executeTakeFirstOrThrow();
  return Number(numUpdatedRows);
}
