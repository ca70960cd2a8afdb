// A key's pending row must be committed before its first byte is written. During a burst of uploads, keys
// are therefore recorded ahead of need, so that each upload waits for one commit instead of two.
import type { Database } from '../database/index.ts';
import type { Keyring } from '../encryption/index.ts';
import type { Logger } from '../logger.ts';
import { deleteUnwritten, insertPending, type Location, newLocation } from './repositories/locations.ts';

/** What one organisation has recently asked of one store. */
interface Demand {
  /** How many keys it asked for since the last check. */
  recent: number;
  isBurst: boolean;
  /** Keys that have a pending row and were never handed out, oldest first. */
  spare: Location[];
  refilling?: Promise<void>;
  timer: Timer;
}

const CHECK_EVERY_MS = 500;
/**
 * A burst lasts while this many keys are asked for between two checks. A spare key is thus used or given up
 * within two seconds, long before a sweep would find it stale.
 */
const BURST_KEYS = 64;
/** During a burst, this many more keys are recorded whenever fewer than this many are left. */
const SPARE_KEYS = 48;

/** Hands out new storage keys, each of which has a committed pending row. */
export class KeySupply {
  private readonly demands = new Map<string, Demand>();
  private returning: Promise<unknown> = Promise.resolve();

  constructor(private readonly deps: { database: Database; keyring: Keyring; log: Logger }) {}

  async take(organisationId: string, store: string, count: number): Promise<Location[]> {
    const demand = this.findDemand(`${organisationId} ${store}`);
    demand.recent += count;
    demand.isBurst ||= demand.recent >= BURST_KEYS;
    const spare = demand.spare.length >= count ? demand.spare.splice(0, count) : undefined;
    if (demand.isBurst && demand.spare.length < SPARE_KEYS)
      demand.refilling ??= this.record(organisationId, store, SPARE_KEYS)
        // If this fails, uploads record their own keys and report the cause.
        .then(
          (locations) => void demand.spare.push(...locations),
          () => {},
        )
        .finally(() => {
          demand.refilling = undefined;
        });
    return spare ?? this.record(organisationId, store, count);
  }

  /** Gives up every spare key. Call it before the database is closed. */
  async close(): Promise<void> {
    for (const [name, demand] of this.demands) this.end(name, demand);
    await this.returning;
  }

  private async record(organisationId: string, store: string, count: number): Promise<Location[]> {
    const { database, keyring } = this.deps;
    const locations = Array.from({ length: count }, () => newLocation(store, keyring.newKey()));
    await database.transact((trx) => insertPending(trx, organisationId, locations), undefined, 'small');
    return locations;
  }

  private findDemand(name: string): Demand {
    return this.demands.getOrInsertComputed(name, () => {
      const check = (): void => {
        if (demand.recent < BURST_KEYS) this.end(name, demand);
        demand.recent = 0;
      };
      const timer = setInterval(check, CHECK_EVERY_MS).unref();
      const demand: Demand = { recent: 0, isBurst: false, spare: [], timer };
      return demand;
    });
  }

  private end(name: string, demand: Demand): void {
    clearInterval(demand.timer);
    this.demands.delete(name);
    if (demand.isBurst) this.returning = this.returning.then(() => this.giveUpSpare(demand));
  }

  private async giveUpSpare({ refilling, spare }: Demand): Promise<void> {
    await refilling;
    const ids = spare.map(({ id }) => id);
    await deleteUnwritten(this.deps.database.queries, ids).catch((err) =>
      this.deps.log.warn({ err }, 'unused storage keys are left to the sweep'),
    );
  }
}
