import type { Folder } from '../../client/library.ts';
import type { Page } from '../../client/types.ts';
import { type Actor, confine, ownerLimit } from '../_core/auth/index.ts';
import {
  isUniqueViolation,
  note,
  type Queries,
  type Row,
  type Transaction,
} from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { limitOf, type PageRequest } from '../_core/paging.ts';
import {
  type Assets,
  addToFolders,
  lineOf,
  parentOf,
  parseFolder,
  requireBucket,
  requireUnlocked,
  TRASH_MS,
  type Trash,
} from '../assets/index.ts';
import type { Tree } from './repository.ts';
import * as repository from './repository.ts';

export interface FolderAddress {
  bucket?: string;
  path?: string;
}

function folderOf(path: string, files: number, size: number): Folder {
  return { path, name: path.slice(parentOf(path).length, -1), files, size };
}

/** One event for the whole tree. With an `ownerId`, only that account's files in it were changed. */
function noteFolder(
  trx: Transaction,
  action: string,
  { organisationId, bucketId, path, ownerId }: Tree,
  more?: object,
): void {
  note(trx, {
    organisationId,
    action,
    targetId: null,
    target: path,
    details: { bucketId, ownerId: ownerId ?? null, ...more },
  });
}

/** Folders are names in the database, so nothing here moves a byte or changes a URL. A member's changes reach only their own files. */
export class Folders {
  private readonly db: Queries;

  constructor(
    private readonly core: Core,
    private readonly assets: Assets,
    private readonly trash: Trash,
  ) {
    this.db = core.database.queries;
  }

  async list(actor: Actor, request: FolderAddress & PageRequest): Promise<Page<Folder>> {
    const limit = limitOf(request);
    const rows = await repository.listChildren(
      this.db,
      await this.treeOf(actor, request),
      limit + 1,
      parseFolder(request.cursor ?? ''),
    );
    const items = rows.slice(0, limit).map(({ path, files, size }) => folderOf(path, files, size));
    return { items, nextCursor: rows.length > limit ? (items.at(-1)?.path ?? null) : null };
  }

  /** For the filter by owner, which only an admin has a use for. */
  async owners(actor: Actor): Promise<{ id: string; name: string }[]> {
    return actor.role === 'admin' ? repository.listOwners(this.db, actor.organisationId) : [];
  }

  async create(actor: Actor, address: FolderAddress): Promise<Folder> {
    const tree = await this.namedTree(actor, address);
    return this.core.database.transact(async (trx) => {
      await addToFolders(trx, { ...tree, ownerId: actor.userId }, lineOf(tree.path), 0, 0);
      return this.describe(trx, tree);
    });
  }

  /** Also renames. Into a folder that exists, it merges, unless two files would have one path. */
  async move(actor: Actor, address: FolderAddress, wanted: string): Promise<Folder> {
    const tree = await this.namedTree(actor, address);
    const to = parseFolder(wanted) && confine(actor, parseFolder(wanted));
    if (!to || (to !== tree.path && to.startsWith(tree.path)))
      throw invalidField('to', 'A folder needs a new path that does not lie inside itself.');
    return this.core.database.transact(async (trx) => {
      await this.hold(trx, tree);
      await repository.moveFiles(trx, tree, to).catch((error) => {
        if (!isUniqueViolation(error)) throw error;
        throw new AppError(
          'conflict',
          'path_taken',
          `"${to}" already has a file with the name of one in "${tree.path}".`,
          { details: { field: 'to' } },
        );
      });
      for (const row of await this.takeOut(trx, tree)) {
        const path = parseFolder(to + row.path.slice(tree.path.length));
        await addToFolders(trx, row, path === to ? lineOf(to) : [path], row.files, row.bytes);
      }
      noteFolder(trx, 'folder.moved', { ...tree, path: to }, { previousPath: tree.path });
      return this.describe(trx, { ...tree, path: to });
    }, actor);
  }

  /** Puts all its files in the trash, or none. */
  async delete(actor: Actor, address: FolderAddress): Promise<void> {
    const tree = await this.namedTree(actor, address);
    await this.core.database.transact(async (trx) => {
      await this.hold(trx, tree);
      const used = await repository.firstFile(trx, tree, 'isUsed');
      if (used) await this.assets.uses.requireUnused(trx, actor, used);
      await repository.trashFiles(trx, tree, new Date(), new Date(Date.now() + TRASH_MS));
      await this.takeOut(trx, tree);
      noteFolder(trx, 'folder.trashed', tree);
    }, actor);
  }

  /** Undoes `delete`: restores the files below this path that were trashed last. */
  async restore(actor: Actor, address: FolderAddress): Promise<Folder> {
    const tree = await this.namedTree(actor, address);
    return this.core.database.transact(async (trx) => {
      for (const asset of await repository.lockLastTrashed(trx, tree)) await this.trash.bringBack(trx, asset);
      return this.describe(trx, tree);
    }, actor);
  }

  private async hold(trx: Transaction, tree: Tree): Promise<void> {
    await repository.lockBucket(trx, tree.bucketId);
    await this.describe(trx, tree);
    await repository.lockFiles(trx, tree);
    const locked = await repository.firstFile(trx, tree, 'isLocked');
    if (locked) requireUnlocked({ ...locked, name: locked.folder + locked.name });
  }

  /** Removes the tree's rows, and its totals from the folders above. */
  private async takeOut(trx: Transaction, tree: Tree): Promise<Row<'folders'>[]> {
    const rows = await repository.takeFolders(trx, tree);
    for (const top of rows.filter(({ path }) => path === tree.path))
      await addToFolders(trx, top, lineOf(top.parent), -top.files, -top.bytes);
    return rows;
  }

  private async describe(db: Queries, tree: Tree): Promise<Folder> {
    const rows = await repository.rowsAt(db, tree);
    if (rows.length === 0)
      throw new AppError('not_found', 'folder_not_found', `There is no folder "${tree.path}".`);
    return folderOf(
      tree.path,
      rows.reduce((sum, row) => sum + row.files, 0),
      rows.reduce((sum, row) => sum + row.bytes, 0),
    );
  }

  private async treeOf(actor: Actor, { bucket, path = '' }: FolderAddress): Promise<Tree> {
    const { id: bucketId } = await requireBucket(this.db, actor, bucket);
    return {
      organisationId: actor.organisationId,
      bucketId,
      path: confine(actor, parseFolder(path)),
      ownerId: ownerLimit(actor),
    };
  }

  private async namedTree(actor: Actor, address: FolderAddress): Promise<Tree> {
    const tree = await this.treeOf(actor, address);
    if (!parseFolder(address.path ?? ''))
      throw invalidField('path', '"path" must name a folder.', 'invalid_path');
    return tree;
  }
}
