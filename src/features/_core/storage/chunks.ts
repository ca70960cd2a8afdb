import { errorCode } from '../errors.ts';
import { paceCollector } from '../memory.ts';
import { type ByteRange, type Storage, storageUnavailable } from './types.ts';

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
