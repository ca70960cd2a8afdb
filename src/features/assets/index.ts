export { assetRoutes, linkRoutes } from './api.ts';
export {
  createDefaultBucket,
  DEFAULT_BUCKET,
  listReachableBuckets,
  requireBucket,
  requireMayPublish,
} from './buckets.ts';
export { copyDescription, describeUpload, parseUploadDescription } from './description.ts';
export { refreshEdit, setEdit } from './edits.ts';
export { assetEntry, noteQuarantine, servedPaths } from './events.ts';
export {
  folderDepth,
  MAX_FOLDER_DEPTH,
  requireDepth,
  requireRoomForFile,
  requireRoomForFolder,
} from './folder-limits.ts';
export { requireWatermark } from './links.ts';
export { adoptAnalysis } from './new-analysis.ts';
export { cancelExpiry, insertAtKey } from './object-keys.ts';
export {
  ancestorPaths,
  checkFolderLength,
  FOLDER_MARKER,
  isFolderMarker,
  MAX_FOLDER_BYTES,
  parentPath,
  parseFolder,
  placeFor,
} from './paths.ts';
export { servedMetadata, servedSize, servedVariants } from './picture.ts';
export type { Content } from './placement.ts';
export { type Destination, moveUnderFreeName, placeAsset, replaceContent } from './placement.ts';
export {
  checkName,
  checkSize,
  checkType,
  lockReachableAsset,
  markReadOnly,
  requireImage,
  requireImageVariants,
  requireReplaceable,
  requireUnlocked,
} from './policy.ts';
export { checkAssetPreconditions, checkDestinationPreconditions } from './preconditions.ts';
export { isPublic, isShownInRecord, type Viewer } from './presenter.ts';
export { discard, TRASH_MS } from './purge.ts';
export { readRecordPages } from './record-pages.ts';
export {
  type AssetRecord,
  type AssetRow,
  findRecords,
  lockAsset,
  lockAssetWithKey,
  records,
  refreshSearchTerms,
} from './repositories/assets.ts';
export { findAssetBucket } from './repositories/buckets.ts';
export { listAssetsWithBlob } from './repositories/by-blob.ts';
export { addDownloads } from './repositories/downloads.ts';
export { reachableBy, startsWith } from './repositories/filters.ts';
export * as folderFiles from './repositories/folder-files.ts';
export { type FileSummary, ownedIn } from './repositories/folder-files.ts';
export { addToFolders } from './repositories/folders.ts';
export { listRecords } from './repositories/listing.ts';
export { lastTrashedAt, lockTrashPage } from './repositories/trash.ts';
export { listVersions, VERSION_MS } from './repositories/versions.ts';
export { buildSortName } from './search-terms.ts';
export { Assets } from './service.ts';
export { Trash } from './trash.ts';
export type { Use } from './uses.ts';
