import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import { countRows, type Queries, type Row, type Tables, type Transaction } from '../../database/index.ts';

/** Selects the deletions that a sweep carries out. */
export interface DueDeletions {
  queuedBy: Date;
  /** Whether to include keys that a presigned URL can still write. */
  includesHeld: boolean;
}

export async function markDeleting(trx: Transaction, ids: string[]): Promise<void> {
  await trx
    .updateTable('blobLocations')
    .set({
      state: 'deleting',
      blobId: null,
      damage: null,
      keyId: null,
      wrappedKey: null,
      touchedAt: new Date(),
    })
    .where('id', 'in', ids)
    .execute();
}

export function listDeleting(
  db: Queries,
  ids: string[],
): Promise<Pick<Row<'blobLocations'>, 'id' | 'store' | 'key' | 'heldUntil'>[]> {
  return db
    .selectFrom('blobLocations')
    .select(['id', 'store', 'key', 'heldUntil'])
    .where('id', 'in', ids)
    .where('state', '=', 'deleting')
    .execute();
}

export async function deleteLocations(db: Queries, ids: string[]): Promise<void> {
  await db.deleteFrom('blobLocations').where('id', 'in', ids).execute();
}

function isStale(before: Date): RawBuilder<boolean> {
  return sql<boolean>`state = 'pending' and touched_at <= ${before}`;
}

export function countStaleWrites(db: Queries, before: Date): Promise<number> {
  return countRows(db.selectFrom('blobLocations').where(isStale(before)));
}

export async function abandonStaleWrites(db: Queries, before: Date): Promise<number> {
  const { numUpdatedRows } = await db
    .updateTable('blobLocations')
    .set({ state: 'deleting', touchedAt: new Date() })
    .where(isStale(before))
    .executeTakeFirstOrThrow();
  return Number(numUpdatedRows);
}

function selectDue(
  db: Queries,
  { queuedBy, includesHeld }: DueDeletions,
): SelectQueryBuilder<Tables, 'blobLocations', object> {
  const all = db
    .selectFrom('blobLocations')
    .where('state', '=', 'deleting')
    .where('touchedAt', '<=', queuedBy);
  return includesHeld
    ? all
    : all.where((row) => row.or([row('heldUntil', 'is', null), row('heldUntil', '<', queuedBy)]));
}

export function countDue(db: Queries, due: DueDeletions): Promise<number> {
  return countRows(selectDue(db, due));
}

export function listDue(
  db: Queries,
  due: DueDeletions,
  afterId: string | undefined,
  limit: number,
): Promise<{ id: string }[]> {
  const all = selectDue(db, due);
  return (afterId ? all.where('id', '>', afterId) : all).select('id').orderBy('id').limit(limit).execute();
}

export async function isPaused(db: Queries): Promise<boolean> {
  const pause = await db
    .selectFrom('deletionPauses')
    .select('id')
    .where('until', '>', new Date())
    .limit(1)
    .executeTakeFirst();
  return pause !== undefined;
}

/** Also removes the pauses that have expired. */
export async function insertPause(db: Queries, id: string, until: Date): Promise<void> {
  await db.deleteFrom('deletionPauses').where('until', '<=', new Date()).execute();
  await db.insertInto('deletionPauses').values({ id, until }).execute();
}

export async function extendPause(db: Queries, id: string, until: Date): Promise<void> {
  await db.updateTable('deletionPauses').set({ until }).where('id', '=', id).execute();
}

export async function deletePause(db: Queries, id: string): Promise<void> {
  await db.deleteFrom('deletionPauses').where('id', '=', id).execute();
}
