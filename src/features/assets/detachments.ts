import type { Author, Transaction } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import type { Enqueue } from '../_core/jobs/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type AssetRow, lockAssets } from './repository.ts';

/** The buckets in which a file that lost its last use may be purged. Elsewhere it is trashed. */
export type PurgeRights = string[] | 'all';

type Settle = (trx: Transaction, assets: AssetRow[], rights: PurgeRights) => Promise<void>;

interface Remainder {
  id: string;
  assetIds: string[];
  rights: PurgeRights;
  author: Author | undefined;
}

/** So many files are settled in one transaction, beginning with the one that detaches them. */
const BATCH = 10;

/**
 * Settles the files that a record has let go. A record can hold thousands, which is too much for one
 * transaction. Those past the first few are settled in batches after it, or by a job after a crash.
 */
export class Detachments {
  private readonly finishLater: Enqueue<Remainder>;
  private readonly remainders = new WeakMap<Transaction, Remainder[]>();
  /** Lets the request and the job share one run. */
  private readonly running = new Map<string, Promise<void>>();

  /** `settle` must be safe to repeat. */
  constructor(
    private readonly core: Core,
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
    const result = await this.core.database.transact((trx) => {
      remainders = [];
      this.remainders.set(trx, remainders);
      return work(trx);
    }, author);
    for (const remainder of remainders) await this.finish(remainder);
    return result;
  }

  /** In a transaction that `transact` did not begin, it settles them all at once. */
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
