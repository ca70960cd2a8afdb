// Each folder row stores the file count and size of everything below it, so a listing need not add them up.

import { countRows, type Queries, type Row, type Transaction } from '../../_core/database/index.ts';
import { ancestorPaths, isFolderMarker, parentPath } from '../paths.ts';

type Owner = Pick<Row<'folders'>, 'organisationId' | 'bucketId' | 'ownerId'>;

/** Adds to the totals of these folders, and creates those that do not exist yet. */
export async function addToFolders(
  trx: Transaction,
  { organisationId, bucketId, ownerId }: Owner,
  paths: string[],
  files: number,
  bytes: number,
): Promise<void> {
  if (paths.length === 0) return;
  // Changes to single files share this lock. Moving or deleting a whole folder takes it exclusively.
  await trx.selectFrom('buckets').select('id').where('id', '=', bucketId).forKeyShare().execute();
  await trx
    .insertInto('folders')
    .values(
      paths.map((path) => ({
        organisationId,
        bucketId,
        ownerId,
        path,
        parent: parentPath(path),
        files,
        bytes,
      })),
    )
    .onConflict((conflict) =>
      conflict.columns(['bucketId', 'path', 'ownerId']).doUpdateSet((row) => ({
        files: row('folders.files', '+', files),
        bytes: row('folders.bytes', '+', bytes),
      })),
    )
    .execute();
}

export async function updateFolderTotals(
  trx: Transaction,
  before: Row<'assets'> | undefined,
  after: Row<'assets'> | undefined,
): Promise<void> {
  const [from, to] = [before, after].map((asset) => (asset?.trashedAt ? undefined : asset));
  const [removed = 0, added = 0] = [from, to].map((asset) => (asset && !isFolderMarker(asset) ? 1 : 0));
  const isInPlace = from?.folder === to?.folder && from?.ownerId === to?.ownerId;
  if (isInPlace && from?.size === to?.size && removed === added) return;
  if (from) await addToFolders(trx, from, ancestorPaths(from.folder), -removed, -from.size);
  if (to) await addToFolders(trx, to, ancestorPaths(to.folder), added, to.size);
}

export async function folderExists(db: Queries, bucketId: string, path: string): Promise<boolean> {
  return (
    (await countRows(db.selectFrom('folders').where('bucketId', '=', bucketId).where('path', '=', path))) > 0
  );
}

/** Counts how many of these paths already have a folder row for the account. */
export function countOwnedFoldersAt(
  db: Queries,
  bucketId: string,
  ownerId: string,
  paths: string[],
): Promise<number> {
  return countRows(
    db
      .selectFrom('folders')
      .where('bucketId', '=', bucketId)
      .where('path', 'in', paths)
      .where('ownerId', '=', ownerId),
  );
}

export function countOwnedFolders(db: Queries, ownerId: string): Promise<number> {
  return countRows(db.selectFrom('folders').where('ownerId', '=', ownerId));
}

/** Counts the account's files, and stops counting at `limit`. */
export function countOwnedFiles(db: Queries, ownerId: string, limit: number): Promise<number> {
  const files = db.selectFrom('assets').select('id').where('ownerId', '=', ownerId);
  return countRows(db.selectFrom(files.limit(limit).as('files')));
}
