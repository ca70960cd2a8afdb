import { LRUCache } from 'lru-cache';
import { sha256Hex } from '../../_core/ids.ts';
import type { Lookup, LookupEntry } from './lookups.ts';

const ENTRY_OVERHEAD = 300;
/** A file is kept after this many reads, so that a crawler's single pass takes no memory. */
const MIN_READS = 4;
/** Once the cache is full, those reads must come this close together. Rarely used files then evict nothing. */
const BUSY_WINDOW_MS = 500;

/** Whether the bytes of a stored file have the hash on record. The result of a transform has none to compare. */
export function isIntact({ blobId, headers }: Lookup, bytes: Uint8Array): boolean {
  return !blobId || `"${sha256Hex(bytes)}"` === headers.etag;
}

/** Keeps the bytes of small files in memory. They are found by their ETag, so they never go out of date. */
export class Bodies {
  private readonly byEtag: LRUCache<string, Uint8Array>;

  constructor(maxSize: number) {
    this.byEtag = new LRUCache({
      maxSize: Math.max(1, Math.floor(maxSize)),
      sizeCalculation: ({ length }) => length + ENTRY_OVERHEAD,
    });
  }

  find({ headers }: Lookup): Uint8Array | undefined {
    return this.byEtag.get(headers.etag);
  }

  /** Counts a read of these bytes, and keeps a copy if they are read often. */
  offer(entry: LookupEntry, lookup: Lookup, bytes: Uint8Array): void {
    if (entry.reads++ === 0) entry.readsSince = Math.floor(performance.now());
    if (entry.reads < MIN_READS) return;
    entry.reads = 0;
    const hasRoom = this.byEtag.calculatedSize + bytes.length + ENTRY_OVERHEAD <= this.byEtag.maxSize;
    if (!hasRoom && performance.now() - entry.readsSince > BUSY_WINDOW_MS) return;
    // Damaged bytes are not kept, because they would still be served after the file's repair.
    if (isIntact(lookup, bytes)) this.byEtag.set(lookup.headers.etag, new Uint8Array(bytes));
  }

  keepOnly(etags: Set<string>): void {
    for (const etag of [...this.byEtag.keys()]) if (!etags.has(etag)) this.byEtag.delete(etag);
  }
}
