import { AppError, errorCode } from '../errors.ts';
import { paceCollector } from '../memory.ts';
import { type ByteRange, type ByteSource, type Storage, storageUnavailable } from './types.ts';

const STALL_MS = 60_000;

/** An object's bytes. It is opened at the first read, and closed however the reading ends. */
export async function* chunksOf(
  storage: Storage,
  key: string,
  range?: ByteRange,
): AsyncGenerator<Uint8Array> {
  const stream = await storage.get(key, range);
  // Runs only while we wait for the store, not while a slow reader keeps us waiting.
  const watch = (): Timer => setTimeout(() => stream.destroy(new Error('stalled')), STALL_MS);
  let stall = watch();
  let soFar = 0;
  try {
    for await (const chunk of stream) {
      clearTimeout(stall);
      soFar += chunk.length;
      paceCollector(chunk.length, soFar);
      yield chunk;
      stall = watch();
    }
  } catch (error) {
    throw storageUnavailable(errorCode(error) ?? 'a read broke off', error);
  } finally {
    clearTimeout(stall);
  }
}

/** Passes bytes on, and fails at their end unless they have this hash. */
export async function* verified(source: ByteSource, sha256: string): AsyncGenerator<Uint8Array> {
  const hasher = new Bun.CryptoHasher('sha256');
  for await (const chunk of source) {
    hasher.update(chunk);
    yield chunk;
  }
  if (hasher.digest('hex') !== sha256)
    throw new AppError('internal', 'object_corrupt', `The stored bytes of ${sha256} are damaged.`);
}
