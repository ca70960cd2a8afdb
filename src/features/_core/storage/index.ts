import type { DriverConfig } from '../config/index.ts';
import { Disks } from './disks.ts';
import { LocalStorage } from './local.ts';
import type { Storage } from './types.ts';

export { readChunks, verified } from './chunks.ts';
export type {
  ByteRange,
  ByteSource,
  DirectAccess,
  GetGrant,
  PutGrant,
  ReadHints,
  Storage,
  StoredObject,
} from './types.ts';

/**
 * `largestObject` sizes the parts of a driver that can send only so many. With `marker`, a local
 * store checks at every write and delete that its marker has this text.
 */
export async function createStorage(
  config: DriverConfig,
  largestObject: number,
  marker?: string,
): Promise<Storage> {
  // Loaded on demand: an SDK costs start-up time and memory that a local store need not pay.
  if (config.driver === 's3') return new (await import('./s3.ts')).S3Storage(config, largestObject);
  if (config.driver === 'azure') return new (await import('./azure.ts')).AzureStorage(config, largestObject);
  const [only, ...more] = config.roots;
  return only && more.length === 0
    ? new LocalStorage(only, marker)
    : new Disks(config.roots, undefined, marker);
}
