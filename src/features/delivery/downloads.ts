import type { Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';

export interface DownloadCount {
  id: string;
  count: number;
  /** The time of the last download, in milliseconds. */
  at: number;
}

/** Stores download counts. It is passed in because `assets` owns that table and itself imports `delivery`. */
export type SaveDownloads = (trx: Transaction, counts: DownloadCount[]) => Promise<void>;

const FLUSH_AFTER_MS = 3000;
/** The more files are downloaded, the longer their counts gather, so that writing them stays a small part of the work. */
const WAIT_PER_ASSET_MS = 3;
const MAX_WAIT_MS = 30_000;
const ASSETS_PER_TRANSACTION = 500;

/** Counts in memory and writes in batches, so that serving a file writes nothing. A crash loses what has gathered. */
export class Downloads {
  private tally = new Map<string, DownloadCount>();
  private timer: Timer | undefined;
  private saving: Promise<void> = Promise.resolve();

  constructor(
    private readonly core: Pick<Core, 'database' | 'log'>,
    private readonly save: SaveDownloads,
  ) {}

  count(id: string): void {
    const counted = this.tally.get(id);
    if (counted) {
      counted.count++;
      counted.at = Date.now();
    } else this.tally.set(id, { id, count: 1, at: Date.now() });
    if (!this.timer) this.flushLater(0);
  }

  /** Resolves once every download so far is stored. */
  flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { tally } = this;
    this.tally = new Map();
    this.saving = this.saving.then(() => this.saveAll(tally));
    return this.saving;
  }

  private flushLater(waitedMs: number): void {
    this.timer = setTimeout(() => {
      const waited = waitedMs + FLUSH_AFTER_MS;
      if (waited < Math.min(this.tally.size * WAIT_PER_ASSET_MS, MAX_WAIT_MS)) this.flushLater(waited);
      else void this.flush();
    }, FLUSH_AFTER_MS).unref();
  }

  private async saveAll(tally: Map<string, DownloadCount>): Promise<void> {
    // Neighbouring ids are on the same pages of the database.
    const ids = [...tally.keys()].sort();
    for (let start = 0; start < ids.length; start += ASSETS_PER_TRANSACTION) {
      await yieldIfBusy();
      const counts = ids.slice(start, start + ASSETS_PER_TRANSACTION).flatMap((id) => tally.get(id) ?? []);
      try {
        await this.core.database.transact((trx) => this.save(trx, counts));
      } catch (err) {
        return this.core.log.warn({ err }, 'download counts were not recorded');
      }
    }
  }
}
