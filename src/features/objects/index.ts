export { checkReadConditions } from './conditions.ts';
export type { MultipartUploads, ObjectBuckets, Objects } from './contract.ts';
export { partRange } from './part-range.ts';
export type * from './types.ts';
