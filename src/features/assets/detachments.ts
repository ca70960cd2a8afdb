import type { Author, Transaction } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import type { Enqueue } from '../_core/jobs/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type AssetRow, lockAssets } from './repositories/assets.ts';

/** The buckets in which a file that lost its last use may be purged. Elsewhere it is trashed. */
export type PurgeRights = string[] | 'all';

type Settle = (trx: Transaction, assets: AssetRow[], rights: PurgeRights) => Promise<void>;

interface Remainder {
  id: string;
  assetIds: string[];
  rights: PurgeRights;
  author: Author | undefined;
}

/** The number of files that one transaction handles, including the transaction that detaches them. */
const BATCH = 10;

/**
 * Handles the files that were detached from a record, by passing them to `settle`. A record can have
 * thousands of files, which is too many for one transaction. The first few are handled at once, and the
 * rest in batches after the commit, or by a job after a crash.
 */
export class Detachments {
  private readonly finishLater: Enqueue<Remainder>;
  private readonly remainders = new WeakMap<Transaction, Remainder[]>();
  /** The runs in progress, so that a request and its job do not do the same work twice. */
  private readonly running = new Map<string, Promise<void>>();

  /** `settle` must be safe to repeat. */
  constructor(
    private readonly core: Pick<Core, 'database' | 'jobs'>,
    private readonly settle: Settle,
  ) {
    this.finishLater = core.jobs.define<Remainder>({
      name: 'settle-detached-files',
      retries: 20,
      concurrency: 4,
      run: (remainder) => this.finish(remainder),
    });
  }

  /** Runs `work` in a transaction, and returns once all the files that it detached are settled. */
  async transact<T>(work: (trx: Transaction) => Promise<T>, author?: Author): Promise<T> {
    let remainders: Remainder[] = [];
    // This starts a slice, so that the transaction's own time counts towards the pause that follows it.
    await yieldIfBusy();
    const result = await this.core.database.transact((trx) => {
      remainders = [];
      this.remainders.set(trx, remainders);
      return work(trx);
    }, author);
    for (const remainder of remainders) await this.finish(remainder);
    return result;
  }

  /**
   * Schedules detached files. If `transact` did not begin the transaction, all of them are handled at
   * once.
   */
  async add(trx: Transaction, ids: string[], rights: PurgeRights, by: Author | undefined): Promise<void> {
    const remainders = this.remainders.get(trx);
    const assetIds = [...new Set(ids)];
    const first = assetIds.splice(0, remainders ? (remainders.length > 0 ? 0 : BATCH) : assetIds.length);
    await this.settle(trx, await lockAssets(trx, first), rights);
    if (!remainders || assetIds.length === 0) return;
    const author = by && { userId: by.userId, name: by.name, address: by.address };
    const remainder = { id: newId(), assetIds, rights, author };
    await this.finishLater(trx, remainder);
    remainders.push(remainder);
  }

  private finish(remainder: Remainder): Promise<void> {
    return this.running.getOrInsertComputed(remainder.id, () =>
      this.settleInBatches(remainder).finally(() => this.running.delete(remainder.id)),
    );
  }

  private async settleInBatches({ assetIds, rights, author }: Remainder): Promise<void> {
    for (let start = 0; start < assetIds.length; start += BATCH) {
      await yieldIfBusy();
      const ids = assetIds.slice(start, start + BATCH);
      await this.core.database.transact(
        async (trx) => this.settle(trx, await lockAssets(trx, ids), rights),
        author,
      );
    }
  }
}
