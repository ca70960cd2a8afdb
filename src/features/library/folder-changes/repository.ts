import { getTableConfig } from 'drizzle-orm/pg-core';
import { sql } from 'kysely';
import type { Queries, Row, Transaction } from '../../_core/database/index.ts';
import * as schema from '../../_core/database/schema/postgresql.ts';
import type { AssetRow } from '../../assets/index.ts';
import { ownedIn, type Tree } from '../repository.ts';

export type FolderChange = Row<'folderChanges'>;
export type FileSummary = Pick<AssetRow, 'id' | 'name' | 'ownerId' | 'size'>;

const SUMMARY = ['id', 'name', 'ownerId', 'size'] as const;

/** The join tables: those whose foreign key keeps an asset from being deleted. */
const HOLDERS = Object.values(schema)
  .map((table) => getTableConfig(table))
  .filter(({ foreignKeys }) =>
    foreignKeys.some((key) => key.reference().foreignTable === schema.assets && key.onDelete === 'no action'),
  )
  .map(({ name }) => name);

const IS_USED = sql<boolean>`(${sql.join(
  HOLDERS.map(
    (table) => sql`exists (select 1 from ${sql.table(table)} as holder where holder.asset_id = assets.id)`,
  ),
  sql` or `,
)})`;
const MAY_BE_TRASHED = sql<boolean>`not is_locked and not ${IS_USED}`;

export async function insertChange(trx: Transaction, change: FolderChange): Promise<void> {
  await trx
    .insertInto('folderChanges')
    .values({ ...change, author: JSON.stringify(change.author) })
    .execute();
}

export function findChange(db: Queries, id: string): Promise<FolderChange | undefined> {
  return db.selectFrom('folderChanges').selectAll().where('id', '=', id).executeTakeFirst();
}

/** Without a bucket, those of the whole installation. */
export function listChanges(db: Queries, bucketId?: string): Promise<FolderChange[]> {
  const all = db.selectFrom('folderChanges').selectAll().orderBy('id');
  return (bucketId ? all.where('bucketId', '=', bucketId) : all).execute();
}

export async function saveProgress(trx: Transaction, id: string, progress: string | null): Promise<void> {
  await trx.updateTable('folderChanges').set({ progress }).where('id', '=', id).execute();
}

export async function deleteChange(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('folderChanges').where('id', '=', id).execute();
}

/** Waits for, and then keeps out, everything that adds, moves or removes a file in a folder of the bucket. */
export async function lockBucket(trx: Transaction, bucketId: string): Promise<void> {
  await trx.selectFrom('buckets').select('id').where('id', '=', bucketId).forUpdate().execute();
}

/** A page of every account's files directly in a folder. Inside a transaction, it locks them. */
export function listFiles(
  db: Queries,
  { bucketId, path }: Tree,
  afterName: string,
  limit: number,
): Promise<Pick<AssetRow, 'id' | 'name' | 'ownerId' | 'isLocked'>[]> {
  const page = db
    .selectFrom('assets')
    .select(['id', 'name', 'ownerId', 'isLocked'])
    .where('bucketId', '=', bucketId)
    .where('folder', '=', path)
    .where('trashedAt', 'is', null)
    .where('name', '>', afterName)
    .orderBy('name')
    .limit(limit);
  return (db.isTransaction ? page.forUpdate() : page).execute();
}

export function findUsed(db: Queries, ids: string[]): Promise<FileSummary | undefined> {
  return db.selectFrom('assets').select(SUMMARY).where('id', 'in', ids).where(IS_USED).executeTakeFirst();
}

/** The files directly in a folder that have one of these names. */
export function findNamed(
  db: Queries,
  bucketId: string,
  folder: string,
  names: string[],
): Promise<FileSummary[]> {
  return db
    .selectFrom('assets')
    .select(SUMMARY)
    .where('bucketId', '=', bucketId)
    .where('folder', '=', folder)
    .where('trashedAt', 'is', null)
    .where('name', 'in', names)
    .execute();
}

/** Some of the files directly in a folder. For the trash, only those that are neither locked nor in use. */
export function lockFiles(
  trx: Transaction,
  folder: Tree,
  purpose: 'move' | 'trash',
  limit: number,
): Promise<FileSummary[]> {
  const files = trx
    .selectFrom('assets')
    .select(SUMMARY)
    .where(ownedIn(folder))
    .where('folder', '=', folder.path)
    .where('trashedAt', 'is', null);
  return (purpose === 'trash' ? files.where(MAY_BE_TRASHED) : files).limit(limit).forUpdate().execute();
}

export async function moveFiles(trx: Transaction, ids: string[], folder: string): Promise<void> {
  if (ids.length > 0)
    await trx.updateTable('assets').set({ folder, updatedAt: new Date() }).where('id', 'in', ids).execute();
}

/** Returns those that it trashed. It looks at their uses again, since one may have come while their lock was awaited. */
export async function trashFiles(
  trx: Transaction,
  ids: string[],
  times: Pick<AssetRow, 'trashedAt' | 'expiresAt'>,
): Promise<FileSummary[]> {
  const trashed = await trx
    .updateTable('assets')
    .set(times)
    .where('id', 'in', ids)
    .where(MAY_BE_TRASHED)
    .returning(SUMMARY)
    .execute();
  const trashedIds = trashed.map(({ id }) => id);
  if (trashed.length > 0)
    await trx.deleteFrom('idempotencyKeys').where('assetId', 'in', trashedIds).execute();
  return trashed;
}

/** Deletes the rows of one folder that count no file, and returns them. */
export function takeEmptyRows(trx: Transaction, folder: Tree): Promise<Row<'folders'>[]> {
  return trx
    .deleteFrom('folders')
    .where(ownedIn(folder))
    .where('path', '=', folder.path)
    .where('files', '<=', 0)
    .returningAll()
    .execute();
}
