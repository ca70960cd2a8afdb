// The service's low-level memory and disk techniques, each kept for a measured effect.
//
// Every chunk from a socket or a file is a new buffer, and the garbage collector lets many dead ones pile
// up during a large transfer. The figures below are the memory that one transfer of 384 MiB adds to an
// idle server process at its peak, and that process's CPU time, on Linux with one technique off at a time:
//
//   Technique            Transfer             With it               Without it
//   Forced collection    download from S3     49 MiB, 3.9 s         111 MiB, 3.7 s
//   Detached buffers     upload to disk       26 MiB, 1.1 s         39 MiB, 2.5 s
//   Both of these        upload to disk       26 MiB, 1.1 s         97 MiB, 1.9 s
//   Direct I/O           upload to disk       26 MiB, 1.1 s         24 MiB, 1.9 s
//
// An upload's figures are the medians of three runs, and the download's come from one run.
import { ptr } from 'bun:ffi';
import { fullGC } from 'bun:jsc';
import { constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { KiB, MiB } from '../../../shared/lib/bytes.ts';

const COLLECT_EVERY = 12 * MiB;
/** A smaller transfer makes enough other garbage to trigger the collector by itself. */
const SMALL_TRANSFER = 1 * MiB;
const DIRECT_IO_ALIGNMENT = 4 * KiB;

const freeable = new WeakSet<Uint8Array>();
let uncollected = 0;

/**
 * Forces a collection after every 12 MiB of chunks. Call it with each new chunk's size and the size of
 * the transfer so far. A minor collection does not free chunks, and `Bun.gc(true)` is several times slower.
 */
export function paceCollector(bytes: number, soFar = bytes): void {
  if (soFar < SMALL_TRANSFER) return;
  uncollected += bytes;
  if (uncollected < COLLECT_EVERY) return;
  uncollected = 0;
  fullGC();
}

/** Allows the chunk's last consumer to free it. Code that passes such a chunk on must not read it afterwards. */
export function mayFree(chunk: Uint8Array): void {
  if (chunk.length === chunk.buffer.byteLength) freeable.add(chunk);
}

/**
 * Undoes `mayFree`, for code that passes a chunk on and also keeps it. Returns true if that code is now the
 * one that may `free` it.
 */
export function retain(chunk: Uint8Array): boolean {
  return freeable.delete(chunk);
}

/** A driver calls this once it has copied or written a chunk. It frees the chunk if `mayFree` allowed that. */
export function doneWith(chunk: Uint8Array): void {
  if (!freeable.delete(chunk)) return;
  uncollected = Math.max(0, uncollected - chunk.length);
  free(chunk);
}

/** Detaches the buffer behind `bytes`, which releases its memory at once. Every view of it is empty afterwards. */
export function free(bytes: Uint8Array): void {
  (bytes.buffer as ArrayBuffer).transfer(0);
}

/** Opens a file for writes that bypass the page cache. Returns nothing where the system does not support that. */
export async function openForDirectWrites(path: string): Promise<FileHandle | undefined> {
  if (!constants.O_DIRECT) return undefined;
  return open(path, constants.O_WRONLY | constants.O_DIRECT).catch(() => undefined);
}

/** Direct I/O needs memory at an aligned address, and only `bun:ffi` reveals a buffer's address. */
export function allocateAligned(size: number): Uint8Array {
  const memory = Buffer.allocUnsafeSlow(size + DIRECT_IO_ALIGNMENT);
  const skip = DIRECT_IO_ALIGNMENT - (ptr(memory) % DIRECT_IO_ALIGNMENT);
  return memory.subarray(skip, skip + size);
}
