import type { Transaction } from '../database/index.ts';
import { AppError } from '../errors.ts';
import { type ByteSource, verified } from '../storage/index.ts';
import type { LedgerDeps } from './deps.ts';
import { findDamage } from './examine.ts';
import { writeObject } from './objects.ts';
import { abandonWrite, claimPending, type Location, renewPending } from './repositories/locations.ts';

export type Claim = (location: Location, as: Parameters<typeof claimPending>[2]) => Promise<void>;

const RENEW_EVERY_MS = 15_000;

/**
 * Tracks the keys that are being written. On disposal, each key that no transaction has claimed is queued
 * for deletion.
 */
export class PendingWrites {
  private readonly pending = new Map<string, Location>();
  private readonly renewal: Timer;

  constructor(
    private readonly deps: LedgerDeps,
    private readonly organisationId: string,
  ) {
    this.renewal = setInterval(() => this.renew(), RENEW_EVERY_MS);
  }

  /** Records new keys as pending in the database. This must happen before their first byte is written. */
  async reserveKeys(store: string, count: number): Promise<Location[]> {
    await this.deps.stores.get(store).marker.verify();
    const locations = await this.deps.keys.take(this.organisationId, store, count);
    for (const location of locations) this.pending.set(location.id, location);
    return locations;
  }

  /**
   * Writes another copy of a blob. The hash is verified while reading `source`, and again by reading the
   * new copy back.
   */
  async copyTo(store: string, source: ByteSource, sha256: string): Promise<Location> {
    const [location] = (await this.reserveKeys(store, 1)) as [Location];
    await writeObject(this.deps, location, verified(source, sha256));
    if (await findDamage(this.deps, { ...location, sha256 }))
      throw new AppError(
        'storage_unavailable',
        `The store "${store}" did not give back the bytes that were written to it.`,
      );
    return location;
  }

  /**
   * Runs `work` in a transaction. The locations that it claims stop being pending once the transaction
   * commits.
   */
  async commit<T>(
    transact: (run: (trx: Transaction) => Promise<T>) => Promise<T>,
    work: (trx: Transaction, claim: Claim) => Promise<T>,
  ): Promise<T> {
    const claimed = new Set<string>();
    const result = await transact((trx) => {
      claimed.clear();
      return work(trx, ({ id }, as) => {
        claimed.add(id);
        return claimPending(trx, id, as);
      });
    });
    for (const id of claimed) this.pending.delete(id);
    return result;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    clearInterval(this.renewal);
    if (this.pending.size === 0) return;
    const { database, disposal, log } = this.deps;
    await database
      .transact(async (trx) => {
        const ids: string[] = [];
        for (const location of this.pending.values()) ids.push(...(await abandonWrite(trx, location)));
        await disposal.queue(trx, ids);
      })
      .catch((err) => log.warn({ err }, 'an abandoned write is left to the sweep'));
  }

  private renew(): void {
    if (this.pending.size === 0) return;
    renewPending(this.deps.database.queries, [...this.pending.keys()]).catch((err) =>
      this.deps.log.warn({ err }, 'a pending write was not renewed'),
    );
  }
}
