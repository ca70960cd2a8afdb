import type { Insertable, SelectQueryBuilder } from 'kysely';
import { prepared, type Queries, type Row, type Tables, type Transaction } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';
import { noteChange } from './events.ts';
import type { Place } from './paths.ts';
import { buildSearchTerms, buildSortName } from './search-terms.ts';
import { followChange } from './totals.ts';

export type AssetRow = Row<'assets'>;
export type AssetRecord = AssetRow &
  Pick<Row<'blobs'>, 'sha256' | 'analysis' | 'verdict' | 'finding'> & {
    bucket: string;
    bucketIsPublic: boolean | null;
  };

export function records(
  db: Queries,
): SelectQueryBuilder<Tables, 'assets' | 'blobs' | 'buckets', AssetRecord> {
  return db
    .selectFrom('assets')
    .innerJoin('blobs', 'blobs.id', 'assets.blobId')
    .innerJoin('buckets', 'buckets.id', 'assets.bucketId')
    .selectAll('assets')
    .select([
      'blobs.sha256',
      'blobs.analysis',
      'verdict',
      'finding',
      'buckets.name as bucket',
      'buckets.isPublic as bucketIsPublic',
    ]);
}

const selectRecord = prepared((db, { id }: { id: string }) => records(db).where('assets.id', '=', id));

export async function findRecords(db: Queries, ids: string[]): Promise<AssetRecord[]> {
  const [id, second] = ids;
  if (!id) return [];
  return second ? records(db).where('assets.id', 'in', ids).execute() : selectRecord(db, { id });
}

export function findRecordAt(
  db: Queries,
  bucketId: string,
  { folder, name }: Place,
): Promise<AssetRecord | undefined> {
  return records(db)
    .where('bucketId', '=', bucketId)
    .where('folder', '=', folder)
    .where('assets.name', '=', name)
    .where('trashedAt', 'is', null)
    .executeTakeFirst();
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

/** Temporary uploads that no record took, and files that have lain in the trash long enough. */
export function expired(db: Queries): SelectQueryBuilder<Tables, 'assets', object> {
  return db.selectFrom('assets').where('expiresAt', '<=', new Date());
}

export function lockExpired(trx: Transaction, limit: number): Promise<AssetRow[]> {
  return expired(trx).selectAll().limit(limit).forUpdate().execute();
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
    .where('trashedAt', 'is', null)
    .forUpdate()
    .executeTakeFirst();
}

export type NewAsset = Omit<AssetRow, 'sortName' | 'searchTerms'>;

function jsonColumns({ focalPoint, tags, custom }: NewAsset): {
  focalPoint: string | null;
  tags: string;
  custom: string;
} {
  return {
    focalPoint: focalPoint && JSON.stringify(focalPoint),
    tags: JSON.stringify(tags),
    custom: JSON.stringify(custom),
  };
}

export function toColumns(row: NewAsset): Insertable<Tables['assets']> {
  return {
    ...row,
    ...jsonColumns(row),
    sortName: buildSortName(row.name),
    searchTerms: buildSearchTerms(row),
  };
}

// Assets are written through the next three functions, which keep the search terms and the folders' totals true, and note events.

async function changed(
  trx: Transaction,
  before: AssetRow | undefined,
  after: AssetRow | undefined,
): Promise<void> {
  noteChange(trx, before, after);
  await followChange(trx, before, after);
}

const insertIfFree = prepared((db, columns: Insertable<Tables['assets']>) =>
  db
    .insertInto('assets')
    .values(columns)
    .onConflict((conflict) => conflict.doNothing())
    .returningAll(),
);

/** Returns nothing if the path is taken. */
export async function insertAsset(trx: Transaction, row: NewAsset): Promise<AssetRow | undefined> {
  const [inserted] = await insertIfFree(trx, toColumns(row));
  await changed(trx, undefined, inserted);
  return inserted;
}

export async function updateAsset(
  trx: Transaction,
  id: string,
  changes: Partial<NewAsset>,
): Promise<AssetRow> {
  const before = await trx
    .selectFrom('assets')
    .selectAll()
    .where('id', '=', id)
    .forUpdate()
    .executeTakeFirstOrThrow();
  const [old, fresh] = [
    new Map(Object.entries({ ...before, ...jsonColumns(before) })),
    toColumns({ ...before, ...changes, updatedAt: new Date() }),
  ];
  const differing = Object.fromEntries(
    Object.entries(fresh).filter(([column, value]) => value !== undefined && value !== old.get(column)),
  );
  const after = await trx
    .updateTable('assets')
    .set(differing)
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow();
  await changed(trx, before, after);
  return after;
}

export async function deleteAsset(trx: Transaction, id: string): Promise<void> {
  await changed(
    trx,
    await trx.deleteFrom('assets').where('id', '=', id).returningAll().executeTakeFirst(),
    undefined,
  );
}

/** So that repeating the upload of a trashed file makes a new one. */
export async function forgetIdempotencyKeys(trx: Transaction, assetId: string): Promise<void> {
  await trx.deleteFrom('idempotencyKeys').where('assetId', '=', assetId).execute();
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
    .where('trashedAt', 'is', null)
    .executeTakeFirstOrThrow();
  return highest ?? 0;
}

const selectBucket = prepared(
  (db, { organisationId, name }: Pick<Row<'buckets'>, 'organisationId' | 'name'>) =>
    db
      .selectFrom('buckets')
      .selectAll()
      .where('organisationId', '=', organisationId)
      .where('name', '=', name),
);

export async function findBucket(
  db: Queries,
  organisationId: string,
  name: string,
): Promise<Row<'buckets'> | undefined> {
  return (await selectBucket(db, { organisationId, name }))[0];
}

export function findAssetBucket(db: Queries, { bucketId }: AssetRow): Promise<Row<'buckets'>> {
  return db.selectFrom('buckets').selectAll().where('id', '=', bucketId).executeTakeFirstOrThrow();
}

export function listBuckets(db: Queries, organisationId: string): Promise<Row<'buckets'>[]> {
  return db
    .selectFrom('buckets')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .orderBy('name')
    .execute();
}

export async function insertBucket(db: Queries, organisationId: string, name: string): Promise<void> {
  await db
    .insertInto('buckets')
    .values({ id: newId(), organisationId, name, createdAt: new Date() })
    .execute();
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
