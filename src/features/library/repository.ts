import { type Expression, type SqlBool, sql } from 'kysely';
import type { Queries, Row } from '../_core/database/index.ts';
import { ownedIn, startsWith } from '../assets/index.ts';

/**
 * A folder and everything below it. With an `ownerId`, only that account's files and folders are
 * included.
 */
export interface Tree {
  organisationId: string;
  bucketId: string;
  path: string;
  ownerId: string | undefined;
}

/** Matches trashed files that were in the tree and, if `at` is given, were trashed at that moment. */
export function trashedFrom(tree: Tree, at?: Date): Expression<SqlBool> {
  // Wrapping the condition in `is true` makes SQLite use the trash index instead of the owner index.
  return sql<boolean>`(${ownedIn(tree)} and ${startsWith('folder', tree.path)} ${at ? sql`and trashed_at = ${at}` : sql``}) is true`;
}

/** Lists the folders directly in the tree, or with `isDeep` all below it, in the order of their paths. */
export function listFolders(
  db: Queries,
  tree: Tree,
  { after, limit, isDeep }: { after: string; limit: number; isDeep: boolean },
): Promise<{ path: string; files: number; size: number }[]> {
  return db
    .selectFrom('folders')
    .select((row) => [
      'path',
      row.fn.sum<number>('files').as('files'),
      row.fn.sum<number>('bytes').as('size'),
    ])
    .where(ownedIn(tree))
    .where((row) => (isDeep ? startsWith('parent', tree.path) : row('parent', '=', tree.path)))
    .where('path', '>', after)
    .groupBy('path')
    .orderBy('path')
    .limit(limit)
    .execute();
}

export function findFolderRows(db: Queries, tree: Tree): Promise<Row<'folders'>[]> {
  return db.selectFrom('folders').selectAll().where(ownedIn(tree)).where('path', '=', tree.path).execute();
}

export function listOwners(
  db: Queries,
  organisationId: string,
  roles?: Row<'users'>['role'][],
): Promise<{ id: string; name: string }[]> {
  const all = db.selectFrom('users').select(['id', 'name']).where('organisationId', '=', organisationId);
  return (roles ? all.where('role', 'in', roles) : all).orderBy('name').limit(500).execute();
}
