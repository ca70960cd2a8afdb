import type { Ledger } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { type AssetRow, deleteAsset } from './repository.ts';
import { takeVersions } from './versions.ts';

/** Deletes a locked, unused asset for good, and queues whatever bytes only it had. */
export async function purge(trx: Transaction, ledger: Ledger, asset: AssetRow): Promise<void> {
  const earlier = await takeVersions(trx, asset.id);
  await deleteAsset(trx, asset.id);
  await ledger.release(trx, [asset.blobId, ...earlier]);
}
