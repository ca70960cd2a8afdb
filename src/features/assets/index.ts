export { assetRoutes, linkRoutes } from './api.ts';
export {
  createDefaultBucket,
  DEFAULT_BUCKET,
  listReachableBuckets,
  requireBucket,
  requireMayPublish,
} from './buckets.ts';
export { assetEntry, noteQuarantine } from './events.ts';
export { reachableBy, startsWith } from './filters.ts';
export { folderDepth, requireDepth, requireRoomForFile, requireRoomForFolder } from './folder-limits.ts';
export { checkFolderLength, parseFolder, placeFor } from './paths.ts';
export { type Destination, findFreeName, placeAsset, replaceContent } from './placement.ts';
export {
  checkName,
  checkSize,
  checkType,
  holdAsset,
  requireImage,
  requireReplaceable,
  requireUnlocked,
} from './policy.ts';
export { checkAssetPreconditions, checkDestinationPreconditions } from './preconditions.ts';
export { isShownInRecord, type Viewer } from './presenter.ts';
export { TRASH_MS } from './purge.ts';
export { readRecordPages } from './record-pages.ts';
export {
  type AssetRecord,
  type AssetRow,
  findRecords,
  lockAsset,
  records,
  updateAsset,
} from './repository.ts';
export { Assets } from './service.ts';
export { addToFolders, ancestorPaths, parentPath } from './totals.ts';
export { Trash } from './trash.ts';
export { lastTrashedAt, lockTrashPage } from './trash-pages.ts';
export type { Use } from './uses.ts';
export { listVersions, VERSION_MS } from './versions.ts';
