import type { SelectQueryBuilder, Updateable } from 'kysely';
import type { Actor } from '../_core/auth/index.ts';
import { countRows, type Queries, type Row, type Tables, type Transaction } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';
import type { Place } from './paths.ts';

export type AssetRow = Row<'assets'>;
export type AssetRecord = AssetRow & Pick<Row<'blobs'>, 'size' | 'sha256' | 'analysis'> & { bucket: string };

function records(db: Queries): SelectQueryBuilder<Tables, 'assets' | 'blobs' | 'buckets', AssetRecord> {
  return db
    .selectFrom('assets')
    .innerJoin('blobs', 'blobs.id', 'assets.blobId')
    .innerJoin('buckets', 'buckets.id', 'assets.bucketId')
    .selectAll('assets')
    .select(['blobs.size', 'blobs.sha256', 'blobs.analysis', 'buckets.name as bucket']);
}

export async function findRecords(db: Queries, ids: string[]): Promise<AssetRecord[]> {
  return ids.length === 0 ? [] : records(db).where('assets.id', 'in', ids).execute();
}

export function listRecords(
  db: Queries,
  actor: Actor,
  limit: number,
  below: string | undefined,
): Promise<AssetRecord[]> {
  let query =
    actor.role === 'admin'
      ? records(db).where('assets.organisationId', '=', actor.organisationId)
      : records(db).where('assets.ownerId', '=', actor.userId);
  if (below) query = query.where('assets.id', '<', below);
  return query.orderBy('assets.id', 'desc').limit(limit).execute();
}

export function lockAsset(trx: Transaction, id: string): Promise<AssetRow | undefined> {
  return trx.selectFrom('assets').selectAll().where('id', '=', id).forUpdate().executeTakeFirst();
}

/** In the order of their ids, so that two transactions cannot each hold what the other wants. */
export async function lockAssets(trx: Transaction, ids: string[]): Promise<AssetRow[]> {
  return ids.length === 0
    ? []
    : trx.selectFrom('assets').selectAll().where('id', 'in', ids).orderBy('id').forUpdate().execute();
}

export function lockExpired(trx: Transaction, limit: number): Promise<AssetRow[]> {
  return trx
    .selectFrom('assets')
    .selectAll()
    .where('expiresAt', '<=', new Date())
    .limit(limit)
    .forUpdate()
    .execute();
}

export function lockAssetAt(
  trx: Transaction,
  bucketId: string,
  { folder, name }: Place,
): Promise<AssetRow | undefined> {
  return trx
    .selectFrom('assets')
    .selectAll()
    .where('bucketId', '=', bucketId)
    .where('folder', '=', folder)
    .where('name', '=', name)
    .forUpdate()
    .executeTakeFirst();
}

/** Returns nothing if the path is taken. */
export function insertAsset(trx: Transaction, row: AssetRow): Promise<AssetRow | undefined> {
  return trx
    .insertInto('assets')
    .values({ ...row, focalPoint: row.focalPoint && JSON.stringify(row.focalPoint) })
    .onConflict((conflict) => conflict.doNothing())
    .returningAll()
    .executeTakeFirst();
}

export async function highestNumber(
  trx: Transaction,
  bucketId: string,
  { folder, name }: Place,
): Promise<number> {
  const { highest } = await trx
    .selectFrom('assets')
    .select((row) => row.fn.max('number').as('highest'))
    .where('bucketId', '=', bucketId)
    .where('folder', '=', folder)
    .where('numberedFrom', '=', name)
    .executeTakeFirstOrThrow();
  return highest ?? 0;
}

export function updateAsset(
  trx: Transaction,
  id: string,
  changes: Updateable<Tables['assets']>,
): Promise<AssetRow> {
  return trx
    .updateTable('assets')
    .set({ ...changes, updatedAt: new Date() })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

export async function deleteAsset(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('assets').where('id', '=', id).execute();
}

export function findBucket(
  db: Queries,
  organisationId: string,
  name: string,
): Promise<Row<'buckets'> | undefined> {
  return db
    .selectFrom('buckets')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where('name', '=', name)
    .executeTakeFirst();
}

export async function insertBucket(db: Queries, organisationId: string, name: string): Promise<void> {
  await db
    .insertInto('buckets')
    .values({ id: newId(), organisationId, name, createdAt: new Date() })
    .execute();
}

export function countExpired(db: Queries): Promise<number> {
  return countRows(db.selectFrom('assets').where('expiresAt', '<=', new Date()));
}

export function lockOwned(trx: Transaction, ownerId: string, limit: number): Promise<AssetRow[]> {
  return trx
    .selectFrom('assets')
    .selectAll()
    .where('ownerId', '=', ownerId)
    .orderBy('id')
    .limit(limit)
    .forUpdate()
    .execute();
}
