// Reads and changes many files of one folder with a single query. The writes here record no events and
// leave the folder totals alone, so the caller must do both for the folder as a whole.
import { getTableConfig } from 'drizzle-orm/pg-core';
import { type Expression, type SqlBool, sql } from 'kysely';
import type { Queries, Transaction } from '../../_core/database/index.ts';
import * as schema from '../../_core/database/schema/postgresql.ts';
import { FOLDER_MARKER } from '../paths.ts';
import type { AssetRow } from './assets.ts';

/** One folder. With an `ownerId`, only that account's files in it are meant. */
interface FolderScope {
  bucketId: string;
  path: string;
  ownerId: string | undefined;
}

export type FileSummary = Pick<AssetRow, 'id' | 'name' | 'ownerId' | 'size'>;

const SUMMARY = ['id', 'name', 'ownerId', 'size'] as const;

/** The names of the join tables, recognised by a foreign key that keeps an asset from being deleted. */
const JOIN_TABLES = Object.values(schema)
  .map((table) => getTableConfig(table))
  .filter(({ foreignKeys }) =>
    foreignKeys.some((key) => key.reference().foreignTable === schema.assets && key.onDelete === 'no action'),
  )
  .map(({ name }) => name);

const IS_USED = sql<boolean>`(${sql.join(
  JOIN_TABLES.map(
    (table) => sql`exists (select 1 from ${sql.table(table)} as holder where holder.asset_id = assets.id)`,
  ),
  sql` or `,
)})`;
const MAY_BE_TRASHED = sql<boolean>`not is_locked and not ${IS_USED}`;

export function ownedIn({
  bucketId,
  ownerId,
}: Pick<FolderScope, 'bucketId' | 'ownerId'>): Expression<SqlBool> {
  return sql<boolean>`bucket_id = ${bucketId} ${ownerId ? sql`and owner_id = ${ownerId}` : sql``}`;
}

/** Lists a page of the files directly in a folder, whoever owns them. Inside a transaction, it locks them. */
export function listFiles(
  db: Queries,
  { bucketId, path }: FolderScope,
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

/** Locks up to `limit` files directly in a folder. For `trash`, it skips files that are locked or in use. */
export function lockFiles(
  trx: Transaction,
  folder: FolderScope,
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

/** Each file's S3 key becomes its new path, except that a folder's marker gets the new folder as its key. */
export async function setFolder(trx: Transaction, ids: string[], folder: string): Promise<void> {
  if (ids.length === 0) return;
  const objectKey = sql<
    string | null
  >`case when name = ${FOLDER_MARKER} and object_key is not null and not exists (
    select 1 from assets as other where other.bucket_id = assets.bucket_id and other.folder = ${folder}
      and other.trashed_at is null and other.object_key = ${folder}) then ${folder || null} end`;
  await trx
    .updateTable('assets')
    .set({ folder, objectKey, updatedAt: new Date() })
    .where('id', 'in', ids)
    .execute();
}

/**
 * Trashes the files and returns those that it trashed. It checks their uses again, because a file may
 * have been attached while the transaction waited for its lock.
 */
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
