import type { Readable } from 'node:stream';
import { AppError, errorCode } from '../errors.ts';
import { withoutMerging } from '../memory/chunks.ts';
import { paceCollector } from '../memory/index.ts';
import {
  type ByteRange,
  type ByteSource,
  isDiskDamage,
  objectFault,
  objectMissing,
  type ReadHints,
  type Storage,
  storageUnavailable,
} from './types.ts';

const STALL_MS = 60_000;
/** How many attempts in a row may break off without delivering a byte. */
const MAX_EMPTY_ATTEMPTS = 3;
const RESUME_DELAY_MS = 100;

class StalledError extends Error {}

async function* readWithTimeout(stream: Readable): AsyncGenerator<Uint8Array> {
  // The timer runs only while we wait for the store, not while we wait for a slow reader.
  const watch = (): Timer => setTimeout(() => stream.destroy(new StalledError('stalled')), STALL_MS);
  let stall = watch();
  try {
    for await (const chunk of withoutMerging(stream)) {
      clearTimeout(stall);
      yield chunk;
      stall = watch();
    }
  } finally {
    clearTimeout(stall);
  }
}

async function lastByte(storage: Storage, key: string): Promise<number> {
  const found = await storage.stat(key);
  if (!found) throw objectMissing(key);
  return found.size - 1;
}

/**
 * An object's bytes. It is opened at the first read, and closed however the reading ends. If the
 * connection breaks in mid-body, the rest is requested as a range.
 */
export async function* readChunks(
  storage: Storage,
  key: string,
  range?: ByteRange,
  hints?: ReadHints,
): AsyncGenerator<Uint8Array> {
  let remaining = range;
  let delivered = 0;
  let emptyAttempts = 0;
  for (;;) {
    const stream = await storage.get(key, remaining, hints);
    const deliveredBefore = delivered;
    try {
      for await (const chunk of readWithTimeout(stream)) {
        delivered += chunk.length;
        paceCollector(chunk.length, delivered);
        yield chunk;
      }
      return;
    } catch (error) {
      if (isDiskDamage(error)) objectFault(error);
      emptyAttempts = delivered > deliveredBefore ? 0 : emptyAttempts + 1;
      // A read that stalled for a whole minute without delivering a byte is not retried.
      if (emptyAttempts >= (error instanceof StalledError ? 1 : MAX_EMPTY_ATTEMPTS))
        throw storageUnavailable(errorCode(error) ?? 'a read broke off', error);
    }
    await Bun.sleep(emptyAttempts * RESUME_DELAY_MS);
    if (delivered === 0) continue;
    remaining = {
      start: (range?.start ?? 0) + delivered,
      end: remaining?.end ?? (await lastByte(storage, key)),
    };
    if (remaining.start > remaining.end) return;
  }
}

/** Passes the bytes through, and throws at the end if their hash differs from `sha256`. */
export async function* verified(source: ByteSource, sha256: string): AsyncGenerator<Uint8Array> {
  const hasher = new Bun.CryptoHasher('sha256');
  for await (const chunk of source) {
    hasher.update(chunk);
    yield chunk;
  }
  if (hasher.digest('hex') !== sha256)
    throw new AppError('object_corrupt', `The stored bytes of ${sha256} are damaged.`);
}
