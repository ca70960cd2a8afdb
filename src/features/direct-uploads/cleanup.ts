import type { SweepOptions } from '../_core/blobs/index.ts';
import type { Core } from '../_core/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { Parts } from './parts.ts';
import * as repository from './repository.ts';

const SWEEP_PAGE = 100;

/** Deletes direct uploads, and queues their parts for deletion. */
export class Cleanup {
  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly parts: Parts,
  ) {}

  /** Returns how many uploads were removed or, in a dry run, would be. */
  removeExpired({ graceSeconds, dryRun }: SweepOptions): Promise<number> {
    const expired = repository.sweepable(this.core.database.queries, graceSeconds === 0);
    return dryRun ? repository.countUploads(expired) : this.removeAll(expired);
  }

  removeOwned(userId: string): Promise<number> {
    return this.removeAll(repository.begunBy(this.core.database.queries, userId));
  }

  private async removeAll(uploads: repository.Selection): Promise<number> {
    for (let total = 0; ; ) {
      const ids = await repository.firstIds(uploads, SWEEP_PAGE);
      if (ids.length === 0) return total;
      for (const id of ids) {
        await yieldIfBusy();
        await this.remove(id);
      }
      total += ids.length;
    }
  }

  remove(id: string): Promise<void> {
    return this.core.database.transact(async (trx) => {
      await repository.lockUpload(trx, id);
      await this.parts.discard(trx, id);
      await repository.deleteUpload(trx, id);
    });
  }
}
