// Every chunk from a socket or file is a new buffer, and left to itself the collector lets some
// 80 MiB of dead ones pile up during a large transfer.
import { fullGC } from 'bun:jsc';
import { MiB } from '../../../shared/lib/bytes.ts';

const COLLECT_EVERY = 12 * MiB;
/** These make enough other garbage to set the collector off. */
const SMALL_TRANSFER = 1 * MiB;

const freeable = new WeakSet<Uint8Array>();
let uncollected = 0;

/**
 * Call for each new chunk, with its size and the transfer's so far. A minor collection does not
 * free them, and `Bun.gc(true)` takes several times as long as this.
 */
export function paceCollector(bytes: number, soFar = bytes): void {
  if (soFar < SMALL_TRANSFER) return;
  uncollected += bytes;
  if (uncollected < COLLECT_EVERY) return;
  uncollected = 0;
  fullGC();
}

/** Says that the chunk's maker has no more use for it. Whoever passes it on must not read it afterwards. */
export function mayFree(chunk: Uint8Array): void {
  if (chunk.length === chunk.buffer.byteLength) freeable.add(chunk);
}

/** For a driver that has copied or written the chunk. Freeing it now spares a collection. */
export function doneWith(chunk: Uint8Array): void {
  if (!freeable.delete(chunk)) return;
  uncollected = Math.max(0, uncollected - chunk.length);
  free(chunk);
}

/** Gives the memory behind `bytes` back at once. Every view of it is empty afterwards. */
export function free(bytes: Uint8Array): void {
  (bytes.buffer as ArrayBuffer).transfer(0);
}
