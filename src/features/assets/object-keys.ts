// An asset's S3 key is its path, unless `objectKey` holds one that is no valid path. A key that is a valid
// path always gets that path, so an upload or a move by path can never collide with another file's key.
import { type Actor, reachesFile } from '../_core/auth/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { requireRoomForFile } from './folder-limits.ts';
import type { Place } from './paths.ts';
import { type Content, findFreeName, newAssetRow, pathTakenError } from './placement.ts';
import { type AssetRow, insertAsset, lockAssetAt, updateAsset } from './repositories/assets.ts';

export interface KeyDestination extends Place {
  bucketId: string;
  key: string;
  isPublic: boolean;
}

/**
 * Creates an asset under a key that was free. A key that differs from its path gets a numbered name if the
 * path is taken. Returns undefined if the caller must look at the key again and retry.
 */
export async function insertAtKey(
  trx: Transaction,
  actor: Actor,
  content: Content,
  to: KeyDestination,
): Promise<AssetRow | undefined> {
  const { bucketId, folder, name, key } = to;
  await requireRoomForFile(trx, { bucketId, ownerId: actor.userId, path: folder });
  const row = { ...newAssetRow(actor, content, to), objectKey: key === folder + name ? null : key };
  const inserted = await insertAsset(trx, row);
  if (inserted) return inserted;
  if (row.objectKey) return insertAsset(trx, { ...row, ...(await findFreeName(trx, row)) });

  // A file with another key may have this path. It keeps its key, and makes room by taking a numbered name.
  const other = await lockAssetAt(trx, bucketId, to);
  if (!other?.objectKey) return undefined;
  if (!reachesFile(actor, other)) throw pathTakenError(to);
  await updateAsset(trx, other.id, { ...(await findFreeName(trx, other)), objectKey: other.objectKey });
  return undefined;
}

/** Makes a temporary upload an ordinary file. */
export async function cancelExpiry(trx: Transaction, asset: AssetRow): Promise<void> {
  if (asset.expiresAt) await updateAsset(trx, asset.id, { expiresAt: null });
}
