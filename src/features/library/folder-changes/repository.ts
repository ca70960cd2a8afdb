import type { Queries, Row, Transaction } from '../../_core/database/index.ts';
import { ownedIn } from '../../assets/index.ts';
import type { Tree } from '../repository.ts';

export type FolderChange = Row<'folderChanges'>;
export async function insertChange(trx: Transaction, change: FolderChange): Promise<void> {
  await trx
    .insertInto('folderChanges')
    .values({ ...change, author: JSON.stringify(change.author) })
    .execute();
}

export function findChange(db: Queries, id: string): Promise<FolderChange | undefined> {
  return db.selectFrom('folderChanges').selectAll().where('id', '=', id).executeTakeFirst();
}

/** Lists the unfinished changes in a bucket, or in the whole installation if no bucket is given. */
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

/** Locks the bucket, so that no other transaction can add, move or remove a file in one of its folders. */
export async function lockBucket(trx: Transaction, bucketId: string): Promise<void> {
  await trx.selectFrom('buckets').select('id').where('id', '=', bucketId).forUpdate().execute();
}

/** Deletes the rows of one folder that count no file, and returns them. */
export function deleteEmptyRows(trx: Transaction, folder: Tree): Promise<Row<'folders'>[]> {
  return trx
    .deleteFrom('folders')
    .where(ownedIn(folder))
    .where('path', '=', folder.path)
    .where('files', '<=', 0)
    .returningAll()
    .execute();
}
