import { type Expression, type SqlBool, sql } from 'kysely';
import type { Queries, Row } from '../_core/database/index.ts';
import { startsWith } from '../assets/index.ts';

/** A folder and all below it, as far as it is one account's or, without `ownerId`, anyone's. */
export interface Tree {
  organisationId: string;
  bucketId: string;
  path: string;
  ownerId: string | undefined;
}

export function ownedIn({ bucketId, ownerId }: Tree): Expression<SqlBool> {
  return sql<boolean>`bucket_id = ${bucketId} ${ownerId ? sql`and owner_id = ${ownerId}` : sql``}`;
}

/** For files in the trash: whether they came from the tree and, if a time is given, at that moment. */
export function trashedFrom(tree: Tree, at?: Date): Expression<SqlBool> {
  // Testing the whole with `is true` keeps SQLite on the trash's index, and away from the owner's.
  return sql<boolean>`(${ownedIn(tree)} and ${startsWith('folder', tree.path)} ${at ? sql`and trashed_at = ${at}` : sql``}) is true`;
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

export function listOwners(db: Queries, organisationId: string): Promise<{ id: string; name: string }[]> {
  return db
    .selectFrom('users')
    .select(['id', 'name'])
    .where('organisationId', '=', organisationId)
    .orderBy('name')
    .limit(500)
    .execute();
}
