import type { Transaction } from '../_core/database/index.ts';
import type { Analysis } from '../_core/images/index.ts';
import { renditionFileName } from '../delivery/index.ts';
import { isImage } from './presenter.ts';
import {
  type AssetRecord,
  type AssetRow,
  lockAsset,
  refreshSearchTerms,
  updateAsset,
} from './repositories/assets.ts';

/**
 * Updates an asset whose blob was decoded again. `before` still has the old analysis. If the original
 * gets another file name in URLs, or stops being what `url` serves, its old address is remembered.
 */
export async function adoptAnalysis(
  trx: Transaction,
  before: AssetRecord,
  analysis: Analysis,
  { mimeType, charset }: Pick<AssetRow, 'mimeType' | 'charset'>,
): Promise<void> {
  const asset = await lockAsset(trx, before.id);
  if (asset?.blobId !== before.blobId) return;
  await refreshSearchTerms(trx, asset.id, analysis);
  const wasPublished = !isImage(before);
  if (mimeType === asset.mimeType && !(wasPublished && isImage({ analysis }))) return;
  const { urlKey } = asset;
  const formerAddress =
    asset.formerAddress?.urlKey === urlKey
      ? asset.formerAddress
      : { urlKey, fileName: renditionFileName('original', asset.mimeType), wasPublished };
  await updateAsset(trx, asset.id, { mimeType, charset, formerAddress });
}
