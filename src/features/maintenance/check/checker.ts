import { KiB } from '../../../shared/lib/bytes.ts';
import type { Queries } from '../../_core/database/index.ts';
import type { Damage } from '../../_core/database/schema/blobs.ts';
import { newId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import type { StoredObject } from '../../_core/storage/index.ts';
import type { BackupFolder } from '../../backups/index.ts';
import type { CheckRow } from '../repository.ts';
import * as repository from '../repository.ts';
import type { DamageFinding } from '../schemas.ts';
import { healFromCopies, repair } from './repair.ts';

export interface CheckOptions {
  deep: boolean;
  repair: boolean;
  backup: BackupFolder | undefined;
  removeStrays: boolean;
  onStray(stray: StoredObject & { store: string }): Promise<void>;
  /** A folder in the store that holds another store, installation or backup, and is left alone. */
  onForeignFolder(store: string, folder: string): void;
  onProgress(objects: number, expected: number): void;
}

export type CheckResult = CheckRow & { repaired: number; removedStrays: number };

const DAY_MS = 86_400_000;
const SAVE_EVERY_MS = 15_000;
/** If a scrub has not saved its progress for this long, its node is presumed dead and another takes over. */
const SCRUB_LEASE_MS = 120_000;
/**
 * Opening an object counts as this many bytes against the scrub's rate, so that tiny files are throttled
 * too.
 */
const OPENING_COST = 128 * KiB;

function newCheck(kind: CheckRow['kind'], deep: boolean): CheckRow {
  return {
    id: newId(),
    kind,
    deep,
    lastStore: '',
    lastKey: '',
    objects: 0,
    missing: 0,
    corrupt: 0,
    strays: 0,
    touchedAt: new Date(),
    finishedAt: null,
  };
}

/** Compares the database with the store: at full speed as a command, or slowly as the scrub. */
export class Checker {
  private readonly db: Queries;

  constructor(private readonly core: Pick<Core, 'config' | 'database' | 'images' | 'ledger' | 'log'>) {
    this.db = core.database.queries;
  }

  /**
   * Reports each stray through `onStray`. Damage is recorded in the database, and `findings` lists it
   * afterwards.
   */
  async check(options: CheckOptions): Promise<CheckResult> {
    const { ledger } = this.core;
    await options.backup?.requireBackup();
    const check = newCheck('command', options.deep);
    const expected = await repository.countLocations(this.db, 'stored');
    let removedStrays = 0;
    for await (const { verdict, ...object } of ledger.scan({ deep: options.deep })) {
      if (verdict === 'foreign') options.onForeignFolder(object.store, object.key);
      else if (verdict !== 'stray') options.onProgress(++check.objects, expected);
      else if (options.removeStrays && (await ledger.removeStray(object))) removedStrays++;
      else {
        check.strays++;
        await options.onStray(object);
      }
    }
    const found = await this.damage();
    if (options.repair) await repair(this.core, options.backup);
    const finished = await this.finish(check);
    return {
      ...finished,
      removedStrays,
      repaired: found.missing + found.corrupt - finished.missing - finished.corrupt,
    };
  }

  async *findings(damage: Damage): AsyncGenerator<DamageFinding> {
    for await (const copy of repository.damagedCopies(this.db, damage))
      yield await repository.describeDamagedCopy(this.db, copy);
  }

  /** Starts a scrub if one is due, or takes over one that was cut off. Only one node gets it. */
  async scrubIfDue(signal: AbortSignal): Promise<void> {
    const scrub = await this.claimScrub();
    if (!scrub) return;
    const { ledger, config, log } = this.core;
    let owedMs = 0;
    const pace = async (bytes: number): Promise<void> => {
      owedMs += (bytes * 1000) / config.scrub.bytesPerSecond;
      for (; owedMs >= 50 && !signal.aborted; owedMs -= 50) await Bun.sleep(50);
      if (Date.now() - scrub.touchedAt.getTime() < SAVE_EVERY_MS && !signal.aborted) return;
      scrub.touchedAt = new Date();
      await repository.saveCheck(this.db, scrub);
      signal.throwIfAborted();
    };
    const after = { store: scrub.lastStore, key: scrub.lastKey };
    for await (const { store, key, verdict } of ledger.scan({ deep: true, after, onRead: pace })) {
      if (verdict === 'foreign') {
        log.warn({ store, folder: key }, 'another store, installation or backup lies inside this store');
        continue;
      }
      if (verdict !== 'sound') log.error({ store, key, verdict }, 'the scrub found a fault');
      scrub[verdict === 'stray' ? 'strays' : 'objects']++;
      scrub.lastStore = store;
      scrub.lastKey = key;
      await pace(OPENING_COST);
    }
    await healFromCopies(this.core);
    await this.finish(scrub);
  }

  private async claimScrub(): Promise<CheckRow | undefined> {
    const { intervalDays } = this.core.config.scrub;
    if (intervalDays === 0) return undefined;
    return this.core.database.transact(async (trx) => {
      const latest = await repository.lockLatestScrub(trx);
      const restsFor = latest?.finishedAt ? intervalDays * DAY_MS : SCRUB_LEASE_MS;
      if (latest && Date.now() - latest.touchedAt.getTime() < restsFor) return undefined;
      const scrub =
        latest && !latest.finishedAt ? { ...latest, touchedAt: new Date() } : newCheck('scrub', true);
      await repository.saveCheck(trx, scrub);
      return scrub;
    });
  }

  private async damage(): Promise<Record<Damage, number>> {
    return {
      missing: await repository.countDamaged(this.db, 'missing'),
      corrupt: await repository.countDamaged(this.db, 'corrupt'),
    };
  }

  private async finish(check: CheckRow): Promise<CheckRow> {
    const finished = { ...check, ...(await this.damage()), touchedAt: new Date(), finishedAt: new Date() };
    await repository.saveCheck(this.db, finished);
    return finished;
  }
}
