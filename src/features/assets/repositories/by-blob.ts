import type { Queries } from '../../_core/database/index.ts';
import { type AssetRecord, records } from './assets.ts';

/** The assets whose current content is this blob, including those in the trash. */
export function listAssetsWithBlob(db: Queries, blobId: string): Promise<AssetRecord[]> {
  return records(db).where('assets.blobId', '=', blobId).orderBy('assets.id').execute();
}
