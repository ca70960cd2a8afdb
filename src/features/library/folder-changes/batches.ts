// A batch is the part of a folder change that one transaction does. Each batch leaves the folder totals
// correct.
import { note, type Transaction } from '../../_core/database/index.ts';
import {
  addToFolders,
  ancestorPaths,
  type FileSummary,
  findAssetBucket,
  folderFiles,
  isFolderMarker,
  lockTrashPage,
  moveUnderFreeName,
  TRASH_MS,
  type Trash,
} from '../../assets/index.ts';
import { findFolderRows, type Tree, trashedFrom } from '../repository.ts';
import type { FolderChange } from './repository.ts';
import * as repository from './repository.ts';
import { walkFolders } from './walk.ts';

export interface Batch {
  trx: Transaction;
  change: FolderChange;
  /**
   * Whether the batch should stop. It is called after a step, never before, so every batch makes
   * progress.
   */
  isFull(): boolean;
}

/** The position at which the next batch starts, or `done` if the change is complete. */
export type Outcome = Pick<FolderChange, 'progress'> | 'done';

const FILES_PER_STEP = 100;

export function changedTree({ organisationId, bucketId, ownerId, path }: FolderChange): Tree {
  return { organisationId, bucketId, path, ownerId: ownerId ?? undefined };
}

/** Records one event for the whole tree. With an `ownerId`, only that account's files in it were changed. */
function noteFolder({ trx, change }: Batch, action: string, more?: object): void {
  const { organisationId, bucketId, destination, ownerId } = change;
  note(trx, {
    organisationId,
    action,
    targetId: null,
    target: destination,
    details: { bucketId, ownerId, ...more },
  });
}

async function adjustTotals(
  trx: Transaction,
  folder: Tree,
  files: FileSummary[],
  sign: 1 | -1,
): Promise<void> {
  for (const [ownerId, own] of Map.groupBy(files, (file) => file.ownerId)) {
    const bytes = own.reduce((sum, { size }) => sum + size, 0);
    await addToFolders(
      trx,
      { ...folder, ownerId },
      ancestorPaths(folder.path),
      sign * own.filter((file) => !isFolderMarker(file)).length,
      sign * bytes,
    );
  }
}

/**
 * Passes the tree's files to `takeFiles`, and deletes each folder that becomes empty. Returns true if it
 * finished the tree.
 */
async function emptyTree(
  { trx, isFull }: Batch,
  tree: Tree,
  purpose: 'move' | 'trash',
  takeFiles: (folder: Tree, files: FileSummary[]) => Promise<void>,
  onDeleted?: (folder: Tree, ownerId: string) => Promise<void>,
): Promise<boolean> {
  for await (const folder of walkFolders(trx, tree)) {
    for (;;) {
      const files = await folderFiles.lockFiles(trx, folder, purpose, FILES_PER_STEP);
      if (files.length === 0) break;
      await takeFiles(folder, files);
      if (isFull()) return false;
    }
    const deleted = await repository.deleteEmptyRows(trx, folder);
    for (const { ownerId } of deleted) await onDeleted?.(folder, ownerId);
    if (deleted.length > 0 && folder.path !== tree.path && isFull()) return false;
  }
  return true;
}

/** A file whose new path was taken after the move had been checked gets a numbered name, as an upload would. */
async function moveFiles(trx: Transaction, from: Tree, to: Tree, files: FileSummary[]): Promise<void> {
  const names = files.map(({ name }) => name);
  const taken = new Set(
    (await folderFiles.findNamed(trx, to.bucketId, to.path, names)).map(({ name }) => name),
  );
  const free = files.filter(({ name }) => !taken.has(name));
  const freeIds = free.map(({ id }) => id);
  await folderFiles.setFolder(trx, freeIds, to.path);
  await adjustTotals(trx, from, free, -1);
  await adjustTotals(trx, to, free, 1);
  for (const { id } of files.filter(({ name }) => taken.has(name))) await moveUnderFreeName(trx, id, to.path);
}

function moveTree(batch: Batch, path: string, to: string): Promise<boolean> {
  const moved = (folder: Tree): Tree => ({ ...folder, path: to + folder.path.slice(path.length) });
  return emptyTree(
    batch,
    { ...changedTree(batch.change), path },
    'move',
    (folder, files) => moveFiles(batch.trx, folder, moved(folder), files),
    (folder, ownerId) =>
      addToFolders(batch.trx, { ...folder, ownerId }, ancestorPaths(moved(folder).path), 0, 0),
  );
}

/**
 * Moving `a/b` up to `a` takes `a/b/b` to `a/b`, where the next batch would move it again. Such a
 * tree first goes to a temporary folder, and from there to its destination.
 */
async function chooseRoute({ trx, change }: Batch): Promise<'direct' | 'to-temporary'> {
  const { path, destination } = change;
  const inner = { ...changedTree(change), path: path + path.slice(destination.length) };
  return path.startsWith(destination) && (await findFolderRows(trx, inner)).length > 0
    ? 'to-temporary'
    : 'direct';
}

export async function moveBatch(batch: Batch): Promise<Outcome> {
  const { id, path, destination } = batch.change;
  if (path !== destination) {
    const temporary = `${destination}.moving-${id}/`;
    let progress = batch.change.progress ?? (await chooseRoute(batch));
    if (progress === 'to-temporary') {
      if (!(await moveTree(batch, path, temporary))) return { progress };
      progress = 'from-temporary';
    }
    if (!(await moveTree(batch, progress === 'direct' ? path : temporary, destination))) return { progress };
  }
  noteFolder(batch, 'folder.moved', { previousPath: path });
  return 'done';
}

/** A file that was locked or attached after the deletion had been checked stays, and so do its folders. */
export async function trashBatch(batch: Batch): Promise<Outcome> {
  const { trx, change } = batch;
  // In a bucket without a trash the files expire at once, and the next sweep purges them in batches.
  const { usesTrash } = await findAssetBucket(trx, change);
  const times = { trashedAt: change.trashedAt, expiresAt: new Date(Date.now() + (usesTrash ? TRASH_MS : 0)) };
  const isDone = await emptyTree(batch, changedTree(change), 'trash', async (folder, files) => {
    const ids = files.map(({ id }) => id);
    await adjustTotals(trx, folder, await folderFiles.trashFiles(trx, ids, times), -1);
  });
  if (!isDone) return { progress: null };
  noteFolder(batch, 'folder.trashed');
  return 'done';
}

/** Goes through the trash in the order of its ids. The progress is the last id that it has seen. */
export async function restoreBatch({ trx, change, isFull }: Batch, trash: Trash): Promise<Outcome> {
  if (!change.trashedAt) return 'done';
  const condition = trashedFrom(changedTree(change), change.trashedAt);
  const page = await lockTrashPage(trx, change.organisationId, condition, change.progress ?? undefined);
  for (const asset of page.assets) {
    await trash.restoreInTransaction(trx, asset);
    if (isFull()) return { progress: asset.id };
  }
  return page.next ? { progress: page.next } : 'done';
}
