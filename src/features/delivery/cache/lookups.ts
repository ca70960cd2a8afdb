import { LRUCache } from 'lru-cache';
import type { Invalidations } from '../../_core/database/index.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import type { DiskLocation } from '../content.ts';
import type { CachePolicy } from '../headers.ts';

/** All that is needed to respond to a file URL without a query, other than the bytes. */
export interface Lookup extends Partial<DiskLocation>, CachePolicy {
  /** Those of a 200 response to a URL that has no expiry and names no version. */
  headers: Record<string, string> & { etag: string };
  size: number;
  dependsOn: string[];
  /** Set for a stored file, whose ETag is its SHA-256, and unset for the result of a transform. */
  blobId?: string;
  /** The asset whose download count a response adds to. */
  countsFor?: string;
}

export interface LookupEntry {
  /**
   * The lookup as JSON. One string takes half the memory of twenty small values, and the garbage collector,
   * which large transfers run often, has nothing to visit in it.
   */
  json: string;
  /** Saves parsing it again, for a limited number of the entries in use. */
  parsed: Lookup | undefined;
  /** The version of the invalidations at which the lookup was last known to be right. */
  checkedAt: number;
  /** How often the bytes were read from disk or from a store, and since when. */
  reads: number;
  readsSince: number;
  wasUsed: boolean;
  /** The CRC-32 of the bytes in the store cache, once their SHA-256 was found right. It is far quicker to check. */
  checksum: number | undefined;
}

const ENTRY_OVERHEAD = 250;
/** For each this many bytes of the cache's size, one entry may also be kept parsed. */
const SIZE_PER_PARSED_ENTRY = 12_000;
const PRUNE_AFTER_IDS = 20_000;

/** Caches what file URLs resolve to, until a row that an entry depends on changes. */
export class Lookups {
  private readonly entries: LRUCache<string, LookupEntry>;
  private parsedCount = 0;
  private pruning: Promise<unknown> | undefined;

  constructor(
    private readonly invalidations: Invalidations,
    maxSize: number,
  ) {
    this.entries = new LRUCache({
      maxSize: Math.max(1, Math.floor(maxSize)),
      sizeCalculation: ({ json }, key) => json.length + key.length + ENTRY_OVERHEAD,
    });
    invalidations.onChange(() => {
      if (invalidations.rememberedIds < PRUNE_AFTER_IDS) return;
      this.pruning ??= this.prune(() => true).finally(() => {
        this.pruning = undefined;
      });
    });
  }

  /** The entry may be out of date. Only `read` says whether it still holds. */
  find(key: string): LookupEntry | undefined {
    return this.entries.get(key);
  }

  /** Returns nothing if the entry is out of date. Call `Invalidations.catchUp` first, and do not change the result. */
  read(entry: LookupEntry): Lookup | undefined {
    const lookup = this.readIfCurrent(entry);
    entry.wasUsed = true;
    if (lookup && !entry.parsed && this.parsedCount * SIZE_PER_PARSED_ENTRY < this.entries.maxSize) {
      entry.parsed = lookup;
      this.parsedCount++;
    }
    return lookup;
  }

  /** `checkedAt` is the version of the invalidations from before the lookup's first query. */
  add(key: string, lookup: Lookup, checkedAt: number): LookupEntry {
    const { reads = 0, readsSince = 0 } = this.entries.peek(key) ?? {};
    const entry = {
      json: JSON.stringify(lookup),
      parsed: undefined,
      checkedAt,
      reads,
      readsSince,
      wasUsed: true,
      checksum: undefined,
    };
    this.entries.set(key, entry);
    return entry;
  }

  /** Drops what is out of date, or was not used since the last sweep. Returns the ETags of the rest. */
  sweep(): Promise<Set<string>> {
    return this.prune((entry) => {
      const { wasUsed } = entry;
      entry.wasUsed = false;
      return wasUsed;
    });
  }

  private readIfCurrent(entry: LookupEntry): Lookup | undefined {
    const { version } = this.invalidations;
    const lookup: Lookup = entry.parsed ?? JSON.parse(entry.json);
    if (entry.checkedAt !== version && this.invalidations.hasChanged(lookup.dependsOn, entry.checkedAt))
      return undefined;
    entry.checkedAt = version;
    return lookup;
  }

  /** Checks every entry, after which the changes so far need not be remembered. */
  private async prune(isWanted: (entry: LookupEntry) => boolean): Promise<Set<string>> {
    const { version } = this.invalidations;
    const etags = new Set<string>();
    for (const [index, key] of [...this.entries.keys()].entries()) {
      if (index % 100 === 0) await yieldIfBusy();
      const entry = this.entries.peek(key);
      if (!entry) continue;
      const lookup = this.readIfCurrent(entry);
      entry.parsed = undefined;
      if (lookup && isWanted(entry)) etags.add(lookup.headers.etag);
      else this.entries.delete(key);
    }
    this.parsedCount = 0;
    this.invalidations.forgetUpTo(version);
    return etags;
  }
}
