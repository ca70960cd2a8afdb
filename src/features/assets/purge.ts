import type { Ledger } from '../_core/blobs/index.ts';
import type { Row, Transaction } from '../_core/database/index.ts';
import { isSliceOver } from '../_core/jobs/pacing.ts';
import { isFolderMarker } from './paths.ts';
import { type AssetRow, deleteAsset, forgetIdempotencyKeys, updateAsset } from './repositories/assets.ts';
import { deleteVersions } from './repositories/versions.ts';

export const TRASH_MS = 30 * 86_400_000;
const BLOBS_PER_GROUP = 10;

/** Trashes an unused asset. If it is restored, it is an ordinary library file, whatever it was uploaded for. */
export async function moveToTrash(trx: Transaction, id: string): Promise<void> {
  const times = { trashedAt: new Date(), expiresAt: new Date(Date.now() + TRASH_MS) };
  await updateAsset(trx, id, { ...times, isForRecord: false });
  await forgetIdempotencyKeys(trx, id);
}

/**
 * Deletes assets permanently, and queues the deletion of blobs that nothing else uses. The caller must
 * hold the assets' row locks and have checked that no record uses them.
 */
export async function purge(trx: Transaction, ledger: Ledger, ...assets: AssetRow[]): Promise<void> {
  const blobIds: string[] = [];
  for (const asset of assets) {
    blobIds.push(asset.blobId, ...(await deleteVersions(trx, asset.id)));
    await deleteAsset(trx, asset.id);
  }
  await ledger.release(trx, blobIds);
}

/**
 * Purges as many of the assets as fit in one time slice, and returns how many. They are purged in groups,
 * so that several share one deletion job.
 */
export async function purgeWithinSlice(
  trx: Transaction,
  ledger: Ledger,
  assets: AssetRow[],
): Promise<number> {
  let purged = 0;
  while (purged < assets.length) {
    const group: AssetRow[] = [];
    // An asset has at most as many blobs as its version number says.
    for (let blobs = 0; blobs < BLOBS_PER_GROUP; ) {
      const asset = assets[purged + group.length];
      if (!asset) break;
      group.push(asset);
      blobs += asset.version;
    }
    await purge(trx, ledger, ...group);
    purged += group.length;
    if (isSliceOver()) break;
  }
  return purged;
}

/** Deletes a locked, unused asset in the way that its bucket asks for. A folder's marker is not worth keeping. */
export function discard(
  trx: Transaction,
  ledger: Ledger,
  asset: AssetRow,
  { usesTrash }: Row<'buckets'>,
): Promise<void> {
  return usesTrash && !isFolderMarker(asset) ? moveToTrash(trx, asset.id) : purge(trx, ledger, asset);
}
