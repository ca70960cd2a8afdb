import { LRUCache } from 'lru-cache';
import { type Inspected, Inspection } from '../uploads/index.ts';
import { LIFETIME_MS } from './rules.ts';

/** Each entry keeps the start of its file in memory, for the type detector. */
const MAX_ENTRIES = 100;

/**
 * Remembers the hash and type of the bytes that this process saw arrive. It is only a cache: after a
 * restart, or if another node took a chunk, completion reads the file once instead.
 */
export class Inspections {
  private readonly running = new LRUCache<string, Inspection>({ max: MAX_ENTRIES, ttl: LIFETIME_MS });
  private readonly finished = new LRUCache<string, Inspected>({ max: MAX_ENTRIES, ttl: LIFETIME_MS });

  /**
   * Returns an inspection that has seen exactly `offset` bytes of the upload, if there is one. It is
   * removed, so that two requests never feed the same one.
   */
  resume(uploadId: string, offset: number, expectedSize?: number): Inspection | undefined {
    if (offset === 0) return new Inspection(expectedSize);
    const found = this.running.get(uploadId);
    this.running.delete(uploadId);
    return found?.size === offset ? found : undefined;
  }

  /** Call this only if every byte that the inspection saw has been recorded as part of the upload. */
  suspend(uploadId: string, inspection: Inspection): void {
    this.running.set(uploadId, inspection);
  }

  /** `id` must name bytes that can never change: those of a whole tus upload, or of one staged object. */
  remember(id: string, inspected: Inspected): void {
    this.finished.set(id, inspected);
  }

  /** Returns what is known about a file of this size, and forgets it. */
  async take(id: string, size: number): Promise<Inspected | undefined> {
    const [running, finished] = [this.running.get(id), this.finished.get(id)];
    this.running.delete(id);
    this.finished.delete(id);
    const inspected = finished ?? (await running?.finish());
    return inspected?.size === size ? inspected : undefined;
  }
}
