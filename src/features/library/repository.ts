import { getTableConfig } from 'drizzle-orm/pg-core';
import { type Expression, type SqlBool, sql } from 'kysely';
import type { Queries, Row, Transaction } from '../_core/database/index.ts';
import * as schema from '../_core/database/schema/postgresql.ts';
import { type AssetRow, startsWith } from '../assets/index.ts';

/** A folder and all below it, as far as it is one account's or, without `ownerId`, anyone's. */
export interface Tree {
  organisationId: string;
  bucketId: string;
  path: string;
  ownerId: string | undefined;
}

/** The join tables: those whose foreign key keeps an asset from being deleted. */
const HOLDERS = Object.values(schema)
  .map((table) => getTableConfig(table))
  .filter(({ foreignKeys }) =>
    foreignKeys.some((key) => key.reference().foreignTable === schema.assets && key.onDelete === 'no action'),
  )
  .map(({ name }) => name);

function ownedIn({ bucketId, ownerId }: Tree): Expression<SqlBool> {
  return sql<boolean>`bucket_id = ${bucketId} ${ownerId ? sql`and owner_id = ${ownerId}` : sql``}`;
}

function foldersIn(tree: Tree): Expression<SqlBool> {
  return sql<boolean>`${ownedIn(tree)} and ${startsWith('path', tree.path)}`;
}

function filesIn(tree: Tree): Expression<SqlBool> {
  return sql<boolean>`${ownedIn(tree)} and trashed_at is null and folder in (select path from folders where ${foldersIn(tree)})`;
}

export function listChildren(
  db: Queries,
  tree: Tree,
  limit: number,
  after: string,
): Promise<{ path: string; files: number; size: number }[]> {
  return db
    .selectFrom('folders')
    .select((row) => [
      'path',
      row.fn.sum<number>('files').as('files'),
      row.fn.sum<number>('bytes').as('size'),
    ])
    .where(ownedIn(tree))
    .where('parent', '=', tree.path)
    .where('path', '>', after)
    .groupBy('path')
    .orderBy('path')
    .limit(limit)
    .execute();
}

export function rowsAt(db: Queries, tree: Tree): Promise<Row<'folders'>[]> {
  return db.selectFrom('folders').selectAll().where(ownedIn(tree)).where('path', '=', tree.path).execute();
}

/** Waits for, and then keeps out, everything that adds, moves or removes a file in a folder of the bucket. */
export async function lockBucket(trx: Transaction, bucketId: string): Promise<void> {
  await trx.selectFrom('buckets').select('id').where('id', '=', bucketId).forUpdate().execute();
}

/** Keeps the files from being locked or attached while their folder changes. */
export async function lockFiles(trx: Transaction, tree: Tree): Promise<void> {
  const locked = trx.selectFrom('assets').select('id').where(filesIn(tree)).forUpdate().as('locked');
  await trx
    .selectFrom(locked)
    .select((row) => row.fn.countAll().as('count'))
    .execute();
}

export function firstFile(
  trx: Transaction,
  tree: Tree,
  that: 'isLocked' | 'isUsed',
): Promise<AssetRow | undefined> {
  const uses = HOLDERS.map(
    (table) => sql`exists (select 1 from ${sql.table(table)} as holder where holder.asset_id = assets.id)`,
  );
  const test = that === 'isLocked' ? sql<boolean>`is_locked` : sql<boolean>`(${sql.join(uses, sql` or `)})`;
  return trx.selectFrom('assets').selectAll().where(filesIn(tree)).where(test).limit(1).executeTakeFirst();
}

export async function moveFiles(trx: Transaction, tree: Tree, to: string): Promise<void> {
  const folder = sql<string>`cast(${to} as text) || substr(folder, ${sql.lit([...tree.path].length + 1)})`;
  await trx.updateTable('assets').set({ folder, updatedAt: new Date() }).where(filesIn(tree)).execute();
}

export async function trashFiles(
  trx: Transaction,
  tree: Tree,
  trashedAt: Date,
  expiresAt: Date,
): Promise<void> {
  await trx
    .deleteFrom('idempotencyKeys')
    .where('assetId', 'in', trx.selectFrom('assets').select('id').where(filesIn(tree)))
    .execute();
  await trx.updateTable('assets').set({ trashedAt, expiresAt }).where(filesIn(tree)).execute();
}

export function takeFolders(trx: Transaction, tree: Tree): Promise<Row<'folders'>[]> {
  return trx.deleteFrom('folders').where(foldersIn(tree)).returningAll().execute();
}

/** The files of the tree that went into the trash last, all at one moment. */
export function lockLastTrashed(trx: Transaction, tree: Tree): Promise<AssetRow[]> {
  const trashed = trx
    .selectFrom('assets')
    .where('organisationId', '=', tree.organisationId)
    .where('trashedAt', 'is not', null)
    .where(ownedIn(tree))
    .where(startsWith('folder', tree.path));
  return trashed
    .selectAll()
    .where('trashedAt', '=', trashed.select('trashedAt').orderBy('trashedAt', 'desc').limit(1))
    .orderBy('id')
    .forUpdate()
    .execute();
}

export function listOwners(db: Queries, organisationId: string): Promise<{ id: string; name: string }[]> {
  return db
    .selectFrom('users')
    .select(['id', 'name'])
    .where('organisationId', '=', organisationId)
    .orderBy('name')
    .limit(500)
    .execute();
}
