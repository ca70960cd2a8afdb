import type { Actor } from '../../_core/auth/index.ts';
import type { Queries } from '../../_core/database/index.ts';
import { AppError } from '../../_core/errors.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import {
  type Assets,
  type FileSummary,
  folderDepth,
  folderFiles,
  parseFolder,
  requireDepth,
  requireUnlocked,
} from '../../assets/index.ts';
import type { Tree } from '../repository.ts';
import { walkFolders } from './walk.ts';

/** The number of files and folders that a check read. */
export interface TreeSize {
  files: number;
  folders: number;
}

type Files = Awaited<ReturnType<typeof folderFiles.listFiles>>;

const PAGE = 250;

/**
 * Calls `visit` with each page of the tree's files, at least once for each folder. Throws if a file is
 * locked.
 */
async function visitFiles(
  db: Queries,
  tree: Tree,
  visit: (folder: string, files: Files) => Promise<void>,
): Promise<TreeSize> {
  const size = { files: 0, folders: 0 };
  for await (const folder of walkFolders(db, tree)) {
    size.folders++;
    for (let after: string | undefined = ''; after !== undefined; ) {
      if (!db.isTransaction) await yieldIfBusy();
      const page = await folderFiles.listFiles(db, folder, after, PAGE);
      const files = page.filter(({ ownerId }) => !tree.ownerId || ownerId === tree.ownerId);
      for (const { isLocked, name } of files) requireUnlocked({ isLocked, name: folder.path + name });
      await visit(folder.path, files);
      size.files += page.length;
      after = page[PAGE - 1]?.name;
    }
  }
  return size;
}

/** Throws if a file is locked, a name is taken at the destination, or a folder would be nested too deeply. */
export async function checkMove(db: Queries, tree: Tree, to: string): Promise<TreeSize> {
  let hasClash = false;
  const size = await visitFiles(db, tree, async (folder, files) => {
    const destination = parseFolder(to + folder.slice(tree.path.length));
    if (folderDepth(to) > folderDepth(tree.path)) requireDepth(destination, 'to');
    if (hasClash || files.length === 0) return;
    const names = files.map(({ name }) => name);
    const occupants = await folderFiles.findNamed(db, tree.bucketId, destination, names);
    // A file that is being moved too will free its path, so it is no conflict.
    hasClash = occupants.some(
      ({ ownerId }) => !destination.startsWith(tree.path) || (tree.ownerId ?? ownerId) !== ownerId,
    );
  });
  if (!hasClash) return size;
  throw new AppError('path_taken', `"${to}" already has a file with the name of one in "${tree.path}".`, {
    details: { field: 'to' },
  });
}

/** Throws if a file is locked or in use. */
export async function checkTrash(
  db: Queries,
  actor: Actor,
  tree: Tree,
  uses: Assets['uses'],
): Promise<TreeSize> {
  let used: FileSummary | undefined;
  const size = await visitFiles(db, tree, async (_, files) => {
    const ids = files.map(({ id }) => id);
    if (ids.length > 0) used ??= await folderFiles.findUsed(db, ids);
  });
  if (used) await uses.requireUnused(db, actor, used);
  return size;
}
