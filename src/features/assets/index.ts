export { assetRoutes } from './api.ts';
export { createDefaultBucket, requireBucket } from './buckets.ts';
export { parsePath } from './paths.ts';
export { type Destination, placeAsset } from './placement.ts';
export { checkName, checkSize } from './policy.ts';
export type { AssetRow } from './repository.ts';
export { Assets } from './service.ts';
