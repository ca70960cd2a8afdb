import type { Ledger } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { type AssetRow, deleteAsset } from './repository.ts';

/** Deletes a locked, unused asset for good, and queues whatever bytes only it had. */
export async function purge(trx: Transaction, ledger: Ledger, asset: AssetRow): Promise<void> {
  await deleteAsset(trx, asset.id);
  await ledger.release(trx, [asset.blobId]);
}
