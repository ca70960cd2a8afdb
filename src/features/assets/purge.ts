import type { Ledger } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { type AssetRow, deleteAsset, forgetIdempotencyKeys, updateAsset } from './repository.ts';
import { takeVersions } from './versions.ts';

export const TRASH_MS = 30 * 86_400_000;

/** Trashes an unused asset. If it is restored, it is an ordinary library file, whatever it was uploaded for. */
export async function moveToTrash(trx: Transaction, id: string): Promise<void> {
  const times = { trashedAt: new Date(), expiresAt: new Date(Date.now() + TRASH_MS) };
  await updateAsset(trx, id, { ...times, isForRecord: false });
  await forgetIdempotencyKeys(trx, id);
}

/** Deletes a locked, unused asset for good, and queues whatever bytes only it had. */
export async function purge(trx: Transaction, ledger: Ledger, asset: AssetRow): Promise<void> {
  const earlier = await takeVersions(trx, asset.id);
  await deleteAsset(trx, asset.id);
  await ledger.release(trx, [asset.blobId, ...earlier]);
}
