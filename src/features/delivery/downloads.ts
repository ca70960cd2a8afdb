import type { Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';

/** Stores a download count. It is passed in because `assets` owns that table and itself imports `delivery`. */
export type SaveDownloads = (trx: Transaction, assetId: string, count: number, at: Date) => Promise<void>;

const FLUSH_AFTER_MS = 3000;

/** Counts in memory and writes in batches, so that serving a file writes nothing. A crash loses the last few seconds. */
export class Downloads {
  private tally = new Map<string, { count: number; at: Date }>();
  private timer: Timer | undefined;

  constructor(
    private readonly core: Pick<Core, 'database' | 'log'>,
    private readonly save: SaveDownloads,
  ) {}

  count(assetId: string): void {
    this.tally.set(assetId, { count: (this.tally.get(assetId)?.count ?? 0) + 1, at: new Date() });
    this.timer ??= setTimeout(() => this.flush(), FLUSH_AFTER_MS).unref();
  }

  async flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    // In the order of the ids, as every other transaction locks assets.
    const batch = [...this.tally].sort(([a], [b]) => (a < b ? -1 : 1));
    this.tally = new Map();
    if (batch.length === 0) return;
    await this.core.database
      .transact(async (trx) => {
        for (const [id, { count, at }] of batch) await this.save(trx, id, count, at);
      })
      .catch((err) => this.core.log.warn({ err }, 'download counts were not recorded'));
  }
}
