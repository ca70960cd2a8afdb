export { assetRoutes, linkRoutes } from './api.ts';
export {
  createDefaultBucket,
  DEFAULT_BUCKET,
  listReachableBuckets,
  requireBucket,
  requireMayPublish,
} from './buckets.ts';
export { copyDescription } from './description.ts';
export { assetEntry, noteQuarantine } from './events.ts';
export { folderDepth, requireDepth, requireRoomForFile, requireRoomForFolder } from './folder-limits.ts';
export { ancestorPaths, checkFolderLength, parentPath, parseFolder, placeFor } from './paths.ts';
export { type Destination, moveUnderFreeName, placeAsset, replaceContent } from './placement.ts';
export {
  checkName,
  checkSize,
  checkType,
  lockReachableAsset,
  markReadOnly,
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
} from './repositories/assets.ts';
export { reachableBy, startsWith } from './repositories/filters.ts';
export * as folderFiles from './repositories/folder-files.ts';
export { type FileSummary, ownedIn } from './repositories/folder-files.ts';
export { addToFolders } from './repositories/folders.ts';
export { lastTrashedAt, lockTrashPage } from './repositories/trash.ts';
export { listVersions, VERSION_MS } from './repositories/versions.ts';
export { Assets } from './service.ts';
export { Trash } from './trash.ts';
export type { Use } from './uses.ts';
