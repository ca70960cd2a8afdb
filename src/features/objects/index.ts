export { ObjectBuckets } from './buckets.ts';
export { checkReadConditions } from './conditions.ts';
export { MAX_KEY_BYTES } from './keys.ts';
export { MultipartUploads } from './multipart/service.ts';
export { partRange } from './part-range.ts';
export { Objects } from './service.ts';
export type * from './types.ts';
