import type { FileHandle } from 'node:fs/promises';
import { MiB } from '../../../shared/lib/bytes.ts';
import { errorCode } from '../errors.ts';
import { BlockPool } from '../memory/block-pool.ts';
import { allocateAligned, doneWith, free, openForDirectWrites } from '../memory/index.ts';
import { type ByteSource, diskFault } from './types.ts';

const BLOCK = 1 * MiB;
const BLOCKS_IN_FLIGHT = 4;
/**
 * The bytes before this offset go through the page cache, so that a decoder can read a new photo from
 * memory.
 */
const DIRECT_FROM = 16 * MiB;

/** A short write reports no error. Writing the rest either finishes it or names the cause. */
async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; )
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
}

/**
 * Writes a stream to the open file at `path`. Most of a large file goes in blocks, each written while the
 * next is received, and bypasses the page cache where the system allows it. That saves a copy, shortens
 * the final fsync, and evicts no cached file.
 */
export async function copyInto(file: FileHandle, path: string, body: ByteSource): Promise<void> {
  let direct: Promise<FileHandle | undefined> | undefined;
  let size = 0;

  async function write(block: Uint8Array, position: number): Promise<void> {
    direct ??= openForDirectWrites(path);
    await writeAt((await direct) ?? file, block, position).catch((error) => {
      // Some file systems accept O_DIRECT on open, and then refuse the write.
      if (errorCode(error) !== 'EINVAL') throw error;
      return writeAt(file, block, position);
    });
  }

  const made: Uint8Array[] = [];
  const make = (): Uint8Array => {
    const block = allocateAligned(BLOCK);
    made.push(block);
    return block;
  };
  const blocks = new BlockPool(BLOCKS_IN_FLIGHT, make, (block) => {
    size += BLOCK;
    return write(block, size - BLOCK).catch(diskFault);
  });
  try {
    for await (const chunk of body) {
      // These bytes need no aligned block, and copying them into one would cost more than writing them.
      const cached = chunk.subarray(0, Math.max(0, DIRECT_FROM - size));
      await writeAt(file, cached, size).catch(diskFault);
      size += cached.length;
      await blocks.add(chunk.subarray(cached.length));
      doneWith(chunk);
    }
    const rest = await blocks.finish();
    await writeAt(file, rest, size).catch(diskFault);
  } finally {
    await blocks.settled();
    made.forEach(free);
    await (await direct)?.close().catch(diskFault);
  }
}
