import type { StoreConfig } from '../config/index.ts';
import { LocalStorage } from './local.ts';
import type { Storage } from './types.ts';

export { chunksOf, verified } from './chunks.ts';
export type { ByteRange, ByteSource, DirectAccess, PutGrant, Storage, StoredObject } from './types.ts';

/** `largestObject` sizes the parts of a driver that can send only so many. */
export async function createStorage(config: StoreConfig, largestObject: number): Promise<Storage> {
  if (config.driver === 'local') return new LocalStorage(config.root);
  // Loaded on demand: the SDK costs start-up time and memory that a local store need not pay.
  const { S3Storage } = await import('./s3.ts');
  return new S3Storage(config, largestObject);
}
