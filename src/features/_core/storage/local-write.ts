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

/** Kept for the next file. Faulting in the pages of a new block takes longer than filling it. */
const spareBlocks: Uint8Array[] = [];

/** A short write reports no error. Writing the rest either finishes it or names the cause. */
async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; )
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
}

/**
 * Writes a stream to the open file at `path`, writing each block while the next is received. Most of a
 * large file bypasses the page cache where the system allows it. That saves a copy, shortens the final
 * fsync, and evicts no cached file.
 */
export async function copyInto(file: FileHandle, path: string, body: ByteSource): Promise<void> {
  let direct: Promise<FileHandle | undefined> | undefined;
  let size = 0;

  async function write(block: Uint8Array, position: number): Promise<void> {
    if (position >= DIRECT_FROM) direct ??= openForDirectWrites(path);
    await writeAt((await direct) ?? file, block, position).catch((error) => {
      // Some file systems accept O_DIRECT on open, and then refuse the write.
      if (errorCode(error) !== 'EINVAL') throw error;
      return writeAt(file, block, position);
    });
  }

  const made: Uint8Array[] = [];
  const make = (): Uint8Array => {
    const block = spareBlocks.pop() ?? allocateAligned(BLOCK);
    made.push(block);
    return block;
  };
  const blocks = new BlockPool(BLOCKS_IN_FLIGHT, make, (block) => {
    size += BLOCK;
    return write(block, size - BLOCK).catch(diskFault);
  });
  try {
    for await (const chunk of body) {
      await blocks.add(chunk);
      doneWith(chunk);
    }
    const rest = await blocks.finish();
    await writeAt(file, rest, size).catch(diskFault);
  } finally {
    await blocks.settled();
    for (const block of made) {
      if (spareBlocks.length < BLOCKS_IN_FLIGHT) spareBlocks.push(block);
      else free(block);
    }
    await (await direct)?.close().catch(diskFault);
  }
}
