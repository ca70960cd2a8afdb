import type { Page } from '../../shared/api/page.ts';
import { type Actor, confine, confinedFolder, fileOwnerLimit } from '../_core/auth/index.ts';
import type { SweepOptions } from '../_core/blobs/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { AppError, hasCode, invalidField } from '../_core/errors.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import {
  type Assets,
  addToFolders,
  ancestorPaths,
  lastTrashedAt,
  parentPath,
  parseFolder,
  requireBucket,
  requireRoomForFolder,
  type Trash,
} from '../assets/index.ts';
import { nameCustomerFolders } from './customer-folders.ts';
import { checkMove, checkTrash } from './folder-changes/checks.ts';
import type { FolderChange } from './folder-changes/repository.ts';
import { FolderChanges } from './folder-changes/service.ts';
import { type FolderQuery, listFolderPage, presentFolder } from './folder-listing.ts';
import type { Tree } from './repository.ts';
import * as repository from './repository.ts';
import type { Folder } from './schemas.ts';

export interface FolderAddress {
  bucket?: string;
  path?: string;
}

function newChange({ userId, name, address }: Actor, kind: FolderChange['kind'], tree: Tree): FolderChange {
  return {
    ...tree,
    id: newId(),
    ownerId: tree.ownerId ?? null,
    kind,
    destination: tree.path,
    trashedAt: null,
    progress: null,
    author: { userId, name, address },
  };
}

/**
 * Lists, creates, moves and deletes folders. Folders exist only in the database, so nothing here moves
 * stored bytes or changes a URL. Outside shared buckets, a member's changes affect only their own files.
 */
export class Folders {
  private readonly db: Queries;
  private readonly changes: FolderChanges;

  constructor(
    private readonly core: Pick<Core, 'database' | 'jobs'>,
    private readonly assets: Assets,
    trash: Trash,
  ) {
    this.db = core.database.queries;
    this.changes = new FolderChanges(core, trash);
  }

  async list(actor: Actor, request: FolderAddress & FolderQuery): Promise<Page<Folder>> {
    return listFolderPage(this.db, actor, await this.resolveTree(actor, request), request);
  }

  /** Names the folders that lead to `path`, below the one that the actor is confined to. */
  async trail(actor: Actor, path: string): Promise<Pick<Folder, 'path' | 'name'>[]> {
    const paths = ancestorPaths(path).filter(({ length }) => length > confinedFolder(actor).length);
    const folders = paths.map((ancestor) => presentFolder(ancestor, 0, 0));
    const named = await nameCustomerFolders(this.db, actor, folders);
    return named.map((folder) => ({ path: folder.path, name: folder.displayName ?? folder.name }));
  }

  /**
   * Lists the accounts for the owner filter. A member gets only the staff, and only if a bucket is shared.
   */
  async owners(actor: Actor): Promise<{ id: string; name: string }[]> {
    if (actor.role === 'admin') return repository.listOwners(this.db, actor.organisationId);
    return actor.sharedBucketIds?.length
      ? repository.listOwners(this.db, actor.organisationId, ['admin', 'member'])
      : [];
  }

  async create(actor: Actor, address: FolderAddress): Promise<Folder> {
    const tree = await this.resolveNonRootTree(actor, address);
    return this.core.database.transact(async (trx) => {
      const folder = { ...tree, ownerId: actor.userId };
      await requireRoomForFolder(trx, folder);
      await addToFolders(trx, folder, ancestorPaths(tree.path), 0, 0);
      return this.describe(trx, tree);
    });
  }

  /**
   * Moves or renames a folder. If the destination exists the two are merged, unless two files would share
   * a path.
   */
  async move(actor: Actor, address: FolderAddress, wanted: string): Promise<Folder> {
    const tree = await this.resolveNonRootTree(actor, address);
    const to = parseFolder(wanted) && confine(actor, parseFolder(wanted));
    if (!to || (to !== tree.path && to.startsWith(tree.path)))
      throw invalidField('to', 'A folder needs a new path that does not lie inside itself.');
    await this.changes.apply({ ...newChange(actor, 'move', tree), destination: to }, async (db) => {
      await this.describe(db, tree);
      // The tree's own folders only change their paths. Those above the destination may be new.
      for (const { ownerId } of await repository.findFolderRows(db, tree))
        await requireRoomForFolder(db, { ...tree, ownerId, path: parentPath(to) }, 'to');
      return checkMove(db, tree, to);
    });
    return this.describeChanged({ ...tree, path: to });
  }

  /** Moves all of a folder's files to the trash. If one is locked or in use, none is moved. */
  async delete(actor: Actor, address: FolderAddress): Promise<void> {
    const tree = await this.resolveNonRootTree(actor, address);
    await this.changes.apply({ ...newChange(actor, 'trash', tree), trashedAt: new Date() }, async (db) => {
      await this.describe(db, tree);
      return checkTrash(db, actor, tree, this.assets.uses);
    });
  }

  /** Undoes `delete`: restores the files below this path that were trashed last. */
  async restore(actor: Actor, address: FolderAddress): Promise<Folder> {
    const tree = await this.resolveNonRootTree(actor, address);
    const change = newChange(actor, 'restore', tree);
    await this.changes.waitForOverlapping(change);
    const trashedAt = await lastTrashedAt(this.db, tree.organisationId, repository.trashedFrom(tree));
    if (trashedAt) await this.changes.apply({ ...change, trashedAt });
    return this.describe(this.db, tree);
  }

  sweep(options: SweepOptions): Promise<void> {
    return this.changes.sweep(options);
  }

  /** Describes a folder after a successful change, even if another request has removed the folder since. */
  private describeChanged(tree: Tree): Promise<Folder> {
    return this.describe(this.db, tree).catch((error) => {
      if (!hasCode(error, 'folder_not_found')) throw error;
      return presentFolder(tree.path, 0, 0);
    });
  }

  private async describe(db: Queries, tree: Tree): Promise<Folder> {
    const rows = await repository.findFolderRows(db, tree);
    if (rows.length === 0) throw new AppError('folder_not_found', `There is no folder "${tree.path}".`);
    return presentFolder(
      tree.path,
      rows.reduce((sum, row) => sum + row.files, 0),
      rows.reduce((sum, row) => sum + row.bytes, 0),
    );
  }

  private async resolveTree(actor: Actor, { bucket, path = '' }: FolderAddress): Promise<Tree> {
    const { id: bucketId } = await requireBucket(this.db, actor, bucket);
    return {
      organisationId: actor.organisationId,
      bucketId,
      path: confine(actor, parseFolder(path)),
      ownerId: fileOwnerLimit(actor, bucketId),
    };
  }

  private async resolveNonRootTree(actor: Actor, address: FolderAddress): Promise<Tree> {
    const tree = await this.resolveTree(actor, address);
    if (!parseFolder(address.path ?? ''))
      throw invalidField('path', '"path" must name a folder.', 'invalid_path');
    return tree;
  }
}
