import type { SweepCounts, SweepOptions } from '../_core/blobs/index.ts';
import { settingError } from '../_core/config/index.ts';
import { AppError, errorMessage } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { deleteExpiredLeases } from '../_core/jobs/lease-repository.ts';
import type { Delivery } from '../delivery/index.ts';
import { findWrongSetting } from '../stores/index.ts';
import { isRestoring } from './repository.ts';

/** A feature with rows that expire. */
export interface Sweepable {
  sweep(options: SweepOptions): Promise<SweepCounts> | Promise<void>;
}

export const DEFAULT_GRACE_SECONDS = 900;

export class Maintenance {
  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger' | 'log'>,
    private readonly features: Sweepable[],
    private readonly delivery: Delivery,
  ) {}

  /** Throws the reason why the service cannot work now. */
  async checkReady(): Promise<void> {
    await this.requireRestored();
    await this.core.ledger.stores.requireAny();
  }

  private async requireRestored(): Promise<void> {
    if (await isRestoring(this.core.database.queries)) {
      throw new AppError(
        'restore_unfinished',
        'A restore has not finished. If it was cut off, run it again.',
      );
    }
  }

  /**
   * A wrong setting stops the service from starting. An unavailable or mismatched store is only logged,
   * since it may recover.
   */
  async checkAtStart(): Promise<void> {
    await this.requireRestored();
    for (const { name, marker } of this.core.ledger.stores.all) {
      await marker.verify().catch((err) => {
        const expected = findWrongSetting(err, name);
        if (expected) throw settingError(`${expected}. ${errorMessage(err)}`);
        this.core.log.error({ err, store: name }, 'not ready');
      });
    }
  }

  async sweep(graceSeconds: number, { thorough = true, dryRun = false } = {}): Promise<SweepCounts> {
    const counts = await this.sweepShared(graceSeconds, { thorough, dryRun });
    if (!dryRun) await this.sweepCaches();
    return counts;
  }

  /** Sweeps the caches on this machine. */
  async sweepCaches(): Promise<void> {
    await this.core.ledger.sweepSpool();
    await this.delivery.sweep();
  }

  /**
   * This is safe to run concurrently with requests and other sweeps, because each step locks only the rows
   * that it changes.
   */
  async sweepShared(graceSeconds: number, { thorough = true, dryRun = false } = {}): Promise<SweepCounts> {
    await this.checkReady();
    if (!dryRun) await deleteExpiredLeases(this.core.database.queries);
    const counts: SweepCounts = {};
    for (const part of [...this.features, this.core.ledger]) {
      const found: SweepCounts = (await part.sweep({ graceSeconds, thorough, dryRun })) ?? {};
      for (const name of Object.keys(found) as (keyof SweepCounts)[])
        counts[name] = (counts[name] ?? 0) + (found[name] ?? 0);
    }
    return counts;
  }
}
