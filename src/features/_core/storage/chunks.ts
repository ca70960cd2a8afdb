import { AppError, errorCode } from '../errors.ts';
import { paceCollector } from '../memory.ts';
import { type ByteRange, type ByteSource, type Storage, storageUnavailable } from './types.ts';

/** An object's bytes. It is opened at the first read, and closed however the reading ends. */
export async function* chunksOf(
  storage: Storage,
  key: string,
  range?: ByteRange,
): AsyncGenerator<Uint8Array> {
  const stream = await storage.get(key, range);
  try {
    for await (const chunk of stream) {
      paceCollector(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw storageUnavailable(errorCode(error) ?? 'a read broke off', error);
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
