import { DEFAULT_STORE, type StoreConfig, settingError } from '../config/index.ts';
import type { Database, Queries } from '../database/index.ts';
import { AppError } from '../errors.ts';
import type { Storage } from '../storage/index.ts';
import { StoreMarker } from './marker.ts';
import { findPrimaryStoreName, listPrimaryStores, listStoresWithLocations } from './repositories/stores.ts';

export interface Store {
  name: string;
  config: StoreConfig;
  storage: Storage;
  marker: StoreMarker;
  /**
   * When a read from this store last failed. For a while afterwards, copies in other stores are tried
   * first.
   */
  failedAt: number;
}

const AVOID_AFTER_FAILURE_MS = 30_000;

/** The configured stores, and the rules for which of them should hold each blob. */
export class Stores {
  /** All stores, sorted by name. */
  readonly all: Store[];
  private readonly secondary: Set<string | undefined>;

  constructor(
    opened: Pick<Store, 'name' | 'config' | 'storage'>[],
    private readonly database: Database,
  ) {
    this.all = opened
      .map((store) => ({
        ...store,
        marker: new StoreMarker(
          store.name,
          store.storage,
          database,
          store.config.driver === 'local' ? store.config.roots : [],
        ),
        failedAt: 0,
      }))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
    this.secondary = new Set(opened.flatMap(({ config }) => [...config.replicas, config.cold?.store]));
  }

  has(name: string): boolean {
    return this.all.some((store) => store.name === name);
  }

  get(name: string): Store {
    const store = this.all.find((candidate) => candidate.name === name);
    if (store) return store;
    const known = this.all.map((candidate) => candidate.name).join(', ');
    throw new AppError('store_unknown', `There is no store named "${name}". The stores are: ${known}.`);
  }

  /** Returns the store to which the organisation's uploads are written. */
  async findPrimaryStore(organisationId: string, db: Queries = this.database.queries): Promise<Store> {
    if (this.all.length === 1) return this.get(DEFAULT_STORE);
    return this.get((await findPrimaryStoreName(db, organisationId)) ?? DEFAULT_STORE);
  }

  /** The stores that should each hold one copy of a blob. */
  targetStores({ home, cooledAt }: { home: string; cooledAt: Date | null }): string[] {
    const { cold, replicas } = this.get(home).config;
    return [...new Set([cooledAt && cold ? cold.store : home, ...replicas])];
  }

  /** Sorts copies so that the one most likely to be readable comes first. */
  ranked<Copy extends { store: string; damage: unknown }>(copies: Copy[]): Copy[] {
    const rank = ({ store, damage }: Copy): number =>
      (damage ? 4 : 0) +
      (Date.now() - this.get(store).failedAt < AVOID_AFTER_FAILURE_MS ? 2 : 0) +
      (this.secondary.has(store) ? 1 : 0);
    return copies.toSorted((a, b) => rank(a) - rank(b));
  }

  /**
   * Throws unless at least one store is available. One is enough, because the copies in it can still be
   * served.
   */
  async requireAny(): Promise<void> {
    await Promise.any(this.all.map(({ marker }) => marker.verify())).catch((all: AggregateError) => {
      throw all.errors[0];
    });
  }

  /** Throws if a store that is still in use is missing from the settings. */
  async requireKnown(): Promise<void> {
    const db = this.database.queries;
    const used = [...(await listPrimaryStores(db)), ...(await listStoresWithLocations(db))];
    const lost = used.find((name) => !this.has(name));
    if (lost)
      throw settingError(
        `STORES_FILE must describe the store "${lost}", which is still in use. "stores migrate" and "gc" empty a store.`,
      );
  }
}
