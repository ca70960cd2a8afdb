import { fullGC } from 'bun:jsc';
import { MiB } from '../../shared/lib/bytes.ts';

const COLLECT_EVERY = 20 * MiB;

let streamed = 0;

/**
 * Call with the size of each chunk read from a socket or file. Every chunk is a new buffer, and
 * left to itself the collector lets some 80 MiB of dead ones pile up during a large transfer.
 * A minor collection does not free them, and `Bun.gc(true)` takes several times as long as this.
 */
export function paceCollector(bytes: number): void {
  streamed += bytes;
  if (streamed < COLLECT_EVERY) return;
  streamed = 0;
  fullGC();
}
