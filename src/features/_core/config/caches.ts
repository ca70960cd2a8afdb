import { totalmem } from 'node:os';
import { join, resolve } from 'node:path';
import { GiB, MiB } from '../../../shared/lib/bytes.ts';
import type { Settings } from './settings.ts';

export interface CacheConfig {
  memoryCacheSize: number;
  /** The cache of files from remote stores has a folder of its own inside `folder`. */
  storeCache: { folder: string; size: number };
}

function readCacheSize(settings: Settings, name: string): number | undefined {
  return /^(0|off)$/i.test(settings.text(name) ?? '') ? 0 : settings.size(name, '1TiB');
}

export function readCaches(settings: Settings, home: string): CacheConfig {
  // In a container, the first of these is its memory limit.
  const memory = Math.min(process.constrainedMemory() || Number.POSITIVE_INFINITY, totalmem());
  return {
    memoryCacheSize:
      readCacheSize(settings, 'MEMORY_CACHE_SIZE') ?? Math.min(256 * MiB, Math.floor(memory / 8)),
    storeCache: {
      folder: resolve(settings.text('STORE_CACHE_PATH') ?? join(home, 'cache')),
      size: readCacheSize(settings, 'STORE_CACHE_SIZE') ?? GiB,
    },
  };
}
