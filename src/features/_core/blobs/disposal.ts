import type { Queries, Transaction } from '../database/index.ts';
import { hasCode } from '../errors.ts';
import { newId } from '../ids.ts';
import type { Enqueue, Jobs } from '../jobs/index.ts';
import type { Logger } from '../logger.ts';
import * as deletions from './repositories/deletions.ts';
import type { Stores } from './stores.ts';

const IDS_PER_JOB = 100;
const GIVE_UP_AFTER = 3;
const PAUSE_LEASE_MS = 30 * 60_000;
const PAUSE_RENEWAL_MS = 60_000;

/** The only code that deletes bytes. It deletes a key only while a row in state `deleting` names it. */
export class Disposal {
  private readonly enqueue: Enqueue<{ ids: string[] }>;

  constructor(
    private readonly db: Queries,
    private readonly stores: Stores,
    jobs: Jobs,
    private readonly log: Logger,
  ) {
    this.enqueue = jobs.define<{ ids: string[] }>({
      name: 'delete-bytes',
      retries: 20,
      concurrency: 4,
      run: async ({ ids }) => void (await this.deleteNow(ids)),
    });
  }

  /** Marks locations as `deleting`, and queues the job that does it. */
  async queue(trx: Transaction, allIds: string[]): Promise<void> {
    for (let start = 0; start < allIds.length; start += IDS_PER_JOB) {
      const ids = allIds.slice(start, start + IDS_PER_JOB);
      await deletions.markDeleting(trx, ids);
      await this.enqueue(trx, { ids });
    }
  }

  /** Returns how many keys it deleted. While deletions are paused, it leaves the keys for a later sweep. */
  async deleteNow(ids: string[]): Promise<number> {
    const started = new Date();
    const rows = await deletions.listDeleting(this.db, ids);
    // Check for a pause after reading the rows. A backup that pauses later cannot have seen them as stored.
    if (await deletions.isPaused(this.db)) return 0;
    const gone: string[] = [];
    let failure: { error: unknown } | undefined;
    const failedInARow = new Map<string, number>();
    for (const { id, store, key, heldUntil } of rows) {
      // One failing key must not block the others. Several failures in a row suggest that the store is down,
      // so its remaining keys are skipped.
      if (failedInARow.get(store) === GIVE_UP_AFTER) continue;
      try {
        const { marker, storage } = this.stores.get(store);
        await marker.verify();
        await storage.delete(key).catch((err) => {
          if (!hasCode(err, 'versions_kept')) throw err;
          // Trying again would only add a delete marker each time.
          this.log.warn({ err, store, key }, 'the versions of a deleted object remain: run "stores check"');
        });
        failedInARow.delete(store);
        if (!heldUntil || heldUntil < started) gone.push(id);
      } catch (error) {
        failure ??= { error };
        failedInARow.set(store, (failedInARow.get(store) ?? 0) + 1);
      }
    }
    if (gone.length > 0) await deletions.deleteLocations(this.db, gone);
    if (failure) throw failure.error;
    return rows.length;
  }

  /**
   * Pauses deletions in every process until the result is disposed, so that every object in a snapshot
   * stays readable.
   */
  async pause(): Promise<AsyncDisposable> {
    const id = newId();
    const leaseEnd = (): Date => new Date(Date.now() + PAUSE_LEASE_MS);
    await deletions.insertPause(this.db, id, leaseEnd());
    // A failed renewal can be ignored, because the next one comes long before the lease ends.
    const renewal = setInterval(
      () => Promise.allSettled([deletions.extendPause(this.db, id, leaseEnd())]),
      PAUSE_RENEWAL_MS,
    );
    return {
      [Symbol.asyncDispose]: async () => {
        clearInterval(renewal);
        await deletions.deletePause(this.db, id);
      },
    };
  }
}
