import type { Actor } from '../../_core/auth/index.ts';
import type { Queries } from '../../_core/database/index.ts';
import { AppError } from '../../_core/errors.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import { type Assets, folderDepth, parseFolder, requireDepth, requireUnlocked } from '../../assets/index.ts';
import type { Tree } from '../repository.ts';
import * as repository from './repository.ts';
import { walkFolders } from './walk.ts';

/** How much a check had to read. */
export interface TreeSize {
  files: number;
  folders: number;
}

type Files = Awaited<ReturnType<typeof repository.listFiles>>;

const PAGE = 250;

/** Shows `visit` the tree's files a page at a time, and at least one page for each folder. Refuses a locked file. */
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
      const page = await repository.listFiles(db, folder, after, PAGE);
      const files = page.filter(({ ownerId }) => !tree.ownerId || ownerId === tree.ownerId);
      for (const { isLocked, name } of files) requireUnlocked({ isLocked, name: folder.path + name });
      await visit(folder.path, files);
      size.files += page.length;
      after = page[PAGE - 1]?.name;
    }
  }
  return size;
}

/** Throws if a file is locked or would meet another of its name, or a folder would lie too deep. */
export async function checkMove(db: Queries, tree: Tree, to: string): Promise<TreeSize> {
  let hasClash = false;
  const size = await visitFiles(db, tree, async (folder, files) => {
    const destination = parseFolder(to + folder.slice(tree.path.length));
    if (folderDepth(to) > folderDepth(tree.path)) requireDepth(destination, 'to');
    if (hasClash || files.length === 0) return;
    const names = files.map(({ name }) => name);
    const occupants = await repository.findNamed(db, tree.bucketId, destination, names);
    // A file that is itself part of the move makes way.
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
  let used: repository.FileSummary | undefined;
  const size = await visitFiles(db, tree, async (_, files) => {
    const ids = files.map(({ id }) => id);
    if (ids.length > 0) used ??= await repository.findUsed(db, ids);
  });
  if (used) await uses.requireUnused(db, actor, used);
  return size;
}
