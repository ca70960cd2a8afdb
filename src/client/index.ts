// `stowage/client`, for browsers, Node and Bun.
export type * from './admin.ts';
export type { ClientOptions } from './credentials.ts';
export { StowageError } from './errors.ts';
export type { IgnoredFields } from './ignored-fields.ts';
export { imageUrl, srcset } from './images.ts';
export type * from './library.ts';
export type * from './records.ts';
export type * from './status.ts';
export { createClient, Stowage, type UploadSettings } from './stowage.ts';
export { type Transform, WIDTH_LADDER } from './transform.ts';
export type * from './types.ts';
export type { Upload } from './upload/index.ts';
export { verifyWebhook } from './webhooks.ts';
