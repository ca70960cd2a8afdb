// `stowage/client`, for browsers, Node and Bun.
export type { ErrorCode } from '../shared/api/error-codes.ts';
export type { Page } from '../shared/api/page.ts';
export { WIDTH_LADDER } from '../shared/api/transforms.ts';
export type * from './api.ts';
export type { ClientOptions } from './credentials.ts';
export { StowageError } from './errors.ts';
export type { IgnoredFields } from './ignored-fields.ts';
export { imageUrl, srcset } from './images.ts';
export type { AssetChanges, AssetQuery } from './resources.ts';
export { createClient, Stowage, type UploadSettings } from './stowage.ts';
export type { Upload } from './upload/index.ts';
export type { UploadCheckpoint } from './upload/strategy.ts';
export { verifyWebhook } from './webhooks.ts';
