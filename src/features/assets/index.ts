export { assetRoutes } from './api.ts';
export { createDefaultBucket, requireBucket } from './buckets.ts';
export { parsePath } from './paths.ts';
export { type Destination, placeAsset } from './placement.ts';
export { checkName, checkSize, requireImage } from './policy.ts';
export { type AssetRecord, type AssetRow, findRecords, updateAsset } from './repository.ts';
export { Assets } from './service.ts';
export type { Use } from './uses.ts';
