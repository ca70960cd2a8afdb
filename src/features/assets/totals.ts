// Each folder row holds the totals of all that lies below it, so showing a size adds nothing up.
import type { Row, Transaction } from '../_core/database/index.ts';

type Owner = Pick<Row<'folders'>, 'organisationId' | 'bucketId' | 'ownerId'>;

export function parentPath(path: string): string {
  return path.slice(0, path.lastIndexOf('/', path.length - 2) + 1);
}

/** A folder and those above it, the topmost first. */
export function ancestorPaths(path: string): string[] {
  return path ? [...ancestorPaths(parentPath(path)), path] : [];
}

/** Makes the folders that are new. */
export async function addToFolders(
  trx: Transaction,
  { organisationId, bucketId, ownerId }: Owner,
  paths: string[],
  files: number,
  bytes: number,
): Promise<void> {
  if (paths.length === 0) return;
  // Shared by all who change single files. Moving or deleting a whole folder holds it alone.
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

export async function followChange(
  trx: Transaction,
  before: Row<'assets'> | undefined,
  after: Row<'assets'> | undefined,
): Promise<void> {
  const [from, to] = [before, after].map((asset) => (asset?.trashedAt ? undefined : asset));
  if (from?.folder === to?.folder && from?.size === to?.size && from?.ownerId === to?.ownerId) return;
  if (from) await addToFolders(trx, from, ancestorPaths(from.folder), -1, -from.size);
  if (to) await addToFolders(trx, to, ancestorPaths(to.folder), 1, to.size);
}
