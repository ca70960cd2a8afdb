// A small object is written with one call to the thread pool, where a stream needs four. Each such call
// costs more than writing the bytes.
import { constants } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { KiB } from '../../../shared/lib/bytes.ts';
import { errorCode } from '../errors.ts';
import { inheritOwner } from './file-owner.ts';
import type { ByteSource } from './types.ts';

const SMALL_OBJECT = 256 * KiB;

/**
 * O_SYNC makes the write durable, and reports a failure to do so. Bun's `flush` option would hide that
 * failure. O_APPEND keeps Bun from truncating the file afterwards, which would dirty it again.
 */
const { O_WRONLY, O_CREAT, O_EXCL, O_APPEND, O_SYNC } = constants;
const NEW_DURABLE_FILE = O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_SYNC;

/**
 * Reads the start of a body. Returns all of its bytes if it is small. Otherwise it returns the whole body
 * as a stream, which the caller must read to its end or close.
 */
export async function readIfSmall(body: ByteSource): Promise<Uint8Array | AsyncIterableIterator<Uint8Array>> {
  const source = Symbol.asyncIterator in body ? body[Symbol.asyncIterator]() : body[Symbol.iterator]();
  const start: Uint8Array[] = [];
  for (let size = 0; size <= SMALL_OBJECT; ) {
    const { done, value } = await source.next();
    if (done) return (start.length === 1 && start[0]) || Buffer.concat(start);
    start.push(value);
    size += value.length;
  }
  const stream: AsyncIterableIterator<Uint8Array> = {
    async next() {
      const value = start.shift();
      return value ? { value } : source.next();
    },
    async return() {
      await source.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]: () => stream,
  };
  return stream;
}

/**
 * Creates a file that only its owner can read, with these bytes on the disk. Returns false, and writes
 * nothing, if the file exists or the system is not Linux, where alone O_SYNC is known to equal fsync.
 */
export async function createDurableFile(path: string, bytes: Uint8Array): Promise<boolean> {
  // An empty file needs no write, so O_SYNC would sync nothing.
  if (process.platform !== 'linux' || bytes.length === 0) return false;
  try {
    await writeFile(path, bytes, { flag: NEW_DURABLE_FILE, mode: 0o600 });
  } catch (error) {
    if (errorCode(error) === 'EEXIST') return false;
    throw error;
  }
  inheritOwner(path);
  return true;
}
