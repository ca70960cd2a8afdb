// A folder's link holds the folder's path. If it stayed behind when the folder left, it would show
// whatever is put at that path later.
import { note, type Row, type Transaction } from '../_core/database/index.ts';
import { galleryEntry } from './presenter.ts';
import * as repository from './repository.ts';

type FolderChange = Row<'folderChanges'>;

/**
 * Makes links follow their folder when it is moved, deleted or restored. Call it before the first file
 * changes. A link whose folder is merged into another is revoked, since it would show that folder's files too.
 */
export async function followFolderChange(trx: Transaction, change: FolderChange): Promise<void> {
  const { kind, bucketId, ownerId, path, destination, trashedAt } = change;
  if (kind === 'move' && destination === path) return;
  for (const share of await repository.listFolderShares(trx, bucketId, path)) {
    const isAffected =
      (!ownerId || share.ownerId === ownerId) &&
      share.trashedAt?.getTime() === (kind === 'restore' ? trashedAt?.getTime() : undefined);
    if (!isAffected) continue;
    const folder = destination + share.folder.slice(path.length);
    if (kind === 'trash') await repository.updateShare(trx, share.id, { trashedAt });
    else if (await repository.folderExists(trx, bucketId, folder, share.ownerId ?? undefined)) {
      await repository.deleteShare(trx, share.id);
      note(trx, galleryEntry('share.revoked', share));
    } else await repository.updateShare(trx, share.id, { folder, trashedAt: null });
  }
}
