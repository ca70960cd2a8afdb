import type { Insertable, SelectQueryBuilder } from 'kysely';
import { assetKey } from '../../_core/database/byte-order.ts';
import {
  countRows,
  prepared,
  type Queries,
  type Row,
  type Tables,
  type Transaction,
} from '../../_core/database/index.ts';
import type { Analysis } from '../../_core/images/index.ts';
import { noteChange } from '../events.ts';
import type { Place } from '../paths.ts';
import { buildContentTerms, buildSearchTerms, buildSortName, extractContentTerms } from '../search-terms.ts';
import { findAnalysis } from './analyses.ts';
import { updateFolderTotals } from './folders.ts';

export type AssetRow = Row<'assets'>;
export type AssetRecord = AssetRow &
  Pick<Row<'blobs'>, 'sha256' | 'analysis' | 'verdict' | 'finding'> & {
    bucket: string;
    bucketIsPublic: boolean | null;
    servesByPath: boolean;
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
      'servesByPath',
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

/** Locks the rows in the order of their ids, so that two transactions cannot deadlock. */
export async function lockAssets(trx: Transaction, ids: string[]): Promise<AssetRow[]> {
  return ids.length === 0
    ? []
    : trx.selectFrom('assets').selectAll().where('id', 'in', ids).orderBy('id').forUpdate().execute();
}

/** Selects temporary uploads that were never attached, and trashed files, whose time has run out. */
function selectExpired(db: Queries): SelectQueryBuilder<Tables, 'assets', object> {
  return db.selectFrom('assets').where('expiresAt', '<=', new Date());
}

export function countExpired(db: Queries): Promise<number> {
  return countRows(selectExpired(db));
}

export function lockExpired(trx: Transaction, limit: number): Promise<AssetRow[]> {
  return selectExpired(trx).selectAll().limit(limit).forUpdate().execute();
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

const lockWithKey = prepared((db, { bucketId, key }: { bucketId: string; key: string }) =>
  db
    .selectFrom('assets')
    .selectAll()
    .where('bucketId', '=', bucketId)
    .where(assetKey(db), '=', key)
    .where('trashedAt', 'is', null)
    .forUpdate(),
);

/** Locks the asset that has this S3 key. */
export async function lockAssetWithKey(
  trx: Transaction,
  bucketId: string,
  key: string,
): Promise<AssetRow | undefined> {
  return (await lockWithKey(trx, { bucketId, key }))[0];
}

export type NewAsset = Omit<AssetRow, 'sortName' | 'searchTerms'>;

function jsonColumns({ focalPoint, edit, formerAddress, tags, custom }: NewAsset): {
  focalPoint: string | null;
  edit: string | null;
  formerAddress: string | null;
  tags: string;
  custom: string;
} {
  return {
    focalPoint: focalPoint && JSON.stringify(focalPoint),
    edit: edit && JSON.stringify(edit),
    formerAddress: formerAddress && JSON.stringify(formerAddress),
    tags: JSON.stringify(tags),
    custom: JSON.stringify(custom),
  };
}

export function toColumns(row: NewAsset, contentTerms = ''): Insertable<Tables['assets']> {
  return {
    ...row,
    ...jsonColumns(row),
    sortName: buildSortName(row.name),
    searchTerms: buildSearchTerms(row, contentTerms),
  };
}

// `insertAsset`, `updateAsset` and `deleteAsset` keep the search terms and folder totals correct, and
// record the change in the journal.

async function afterWrite(
  trx: Transaction,
  before: AssetRow | undefined,
  after: AssetRow | undefined,
): Promise<void> {
  noteChange(trx, before, after);
  await updateFolderTotals(trx, before, after);
}

const insertIfFree = prepared((db, columns: Insertable<Tables['assets']>) =>
  db
    .insertInto('assets')
    .values(columns)
    .onConflict((conflict) => conflict.doNothing())
    .returningAll(),
);

/** Inserts an asset. Returns undefined if its path is taken. */
export async function insertAsset(trx: Transaction, row: NewAsset): Promise<AssetRow | undefined> {
  const contentTerms = buildContentTerms(await findAnalysis(trx, row.blobId));
  const [inserted] = await insertIfFree(trx, toColumns(row, contentTerms));
  await afterWrite(trx, undefined, inserted);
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
  // A file that gets another path has that path as its S3 key.
  const { folder = before.folder, name = before.name } = changes;
  const objectKey = folder + name === before.folder + before.name ? before.objectKey : null;
  const { blobId = before.blobId } = changes;
  const contentTerms =
    blobId === before.blobId
      ? extractContentTerms(before.searchTerms)
      : buildContentTerms(await findAnalysis(trx, blobId));
  const [old, fresh] = [
    new Map(Object.entries({ ...before, ...jsonColumns(before) })),
    toColumns({ ...before, objectKey, ...changes, updatedAt: new Date() }, contentTerms),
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
  await afterWrite(trx, before, after);
  return after;
}

/** Makes an asset searchable by the caption and text of a new analysis of its content. Nothing else changes. */
export async function refreshSearchTerms(trx: Transaction, id: string, analysis: Analysis): Promise<void> {
  const asset = await lockAsset(trx, id);
  const searchTerms = asset && buildSearchTerms(asset, buildContentTerms(analysis));
  if (searchTerms !== asset?.searchTerms)
    await trx.updateTable('assets').set({ searchTerms }).where('id', '=', id).execute();
}

export async function deleteAsset(trx: Transaction, id: string): Promise<void> {
  await afterWrite(
    trx,
    await trx.deleteFrom('assets').where('id', '=', id).returningAll().executeTakeFirst(),
    undefined,
  );
}

/**
 * Deletes the asset's idempotency keys, so that repeating the upload of a trashed file creates a new
 * file.
 */
export async function forgetIdempotencyKeys(trx: Transaction, assetId: string): Promise<void> {
  await trx.deleteFrom('idempotencyKeys').where('assetId', '=', assetId).execute();
}

const selectHighestNumber = prepared((db, { bucketId, folder, name }: Place & { bucketId: string }) =>
  db
    .selectFrom('assets')
    .select((row) => row.fn.max('number').as('highest'))
    .where('bucketId', '=', bucketId)
    .where('folder', '=', folder)
    .where('numberedFrom', '=', name)
    .where('trashedAt', 'is', null),
);

export async function highestNumber(
  trx: Transaction,
  bucketId: string,
  { folder, name }: Place,
): Promise<number> {
  const [found] = await selectHighestNumber(trx, { bucketId, folder, name });
  return found?.highest ?? 0;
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
