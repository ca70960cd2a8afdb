import type { LedgerDeps } from './deps.ts';
import type { Placement } from './placement.ts';
import { markRead } from './repositories/blobs.ts';

const FLUSH_AFTER_MS = 3000;
const IDS_PER_UPDATE = 500;

/**
 * Records in batches when blobs were read, and moves cold blobs back to their primary store. It does
 * nothing unless a store has a cold tier.
 */
export class AccessTracker {
  private readonly isNeeded: boolean;
  private readonly noted = new Set<string>();
  private timer: Timer | undefined;

  constructor(
    private readonly deps: LedgerDeps,
    private readonly placement: Placement,
  ) {
    this.isNeeded = deps.stores.all.some(({ config }) => config.cold);
  }

  note(blobId: string): void {
    if (!this.isNeeded) return;
    this.noted.add(blobId);
    this.timer ??= setTimeout(() => this.flush(), FLUSH_AFTER_MS).unref();
  }

  async flush(): Promise<void> {
    clearTimeout(this.timer);
    this.timer = undefined;
    const ids = [...this.noted].sort();
    this.noted.clear();
    for (let start = 0; start < ids.length; start += IDS_PER_UPDATE) {
      await this.deps.database
        .transact(async (trx) => {
          const read = await markRead(trx, ids.slice(start, start + IDS_PER_UPDATE));
          for (const { id, cooledAt } of read) if (cooledAt) await this.placement.warm(trx, id);
        })
        .catch((err) => this.deps.log.warn({ err }, 'reads were not recorded'));
    }
  }
}
