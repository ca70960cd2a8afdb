import type { DatabaseConfig } from '../config/index.ts';
import type { Logger } from '../logger.ts';
import {
  type ChangedIds,
  type InvalidationLog,
  PostgresInvalidationLog,
  SqliteInvalidationLog,
} from './invalidation-log.ts';
import type { Queries } from './types.ts';

const IDLE_READ_MS = 1000;
/** On SQLite, a turn of the event loop that takes longer than this reads the log again. */
const MAX_TURN_MS = 1;
/** Past this many ids, everything counts as changed. A cache calls `forgetUpTo` long before that. */
const MAX_REMEMBERED_IDS = 200_000;

/**
 * Tells a cache whether the rows behind an entry have changed, in this process or in any other.
 *
 * Note `version` before the queries whose result is to be cached. Before each use of that result, wait for
 * `catchUp` and ask `hasChanged`. A change that raced with the queries then counts as a later one.
 */
export class Invalidations {
  /** Goes up whenever a change is noticed. */
  version = 0;
  private readonly source: InvalidationLog;
  private readonly changedInVersion = new Map<string, number>();
  /** Nothing is known about the changes up to this version. */
  private forgottenUpTo = 0;
  private readonly listeners: ((ids: string[]) => void)[] = [];
  private timer: Timer | undefined;
  private caughtUpUntil = 0;
  private isClosed = false;
  private runningRead: Promise<unknown> = Promise.resolve();
  private nextRead: Promise<void> | undefined;

  constructor(
    config: DatabaseConfig,
    db: Queries,
    private readonly log: Logger,
  ) {
    this.source =
      config.dialect === 'sqlite' ? new SqliteInvalidationLog(config.path) : new PostgresInvalidationLog(db);
  }

  get rememberedIds(): number {
    return this.changedInVersion.size;
  }

  /** Reads the log now and then every second, so that listeners hear of changes while no request comes. */
  async start(): Promise<void> {
    const read = async (): Promise<void> => this.catchUp();
    this.timer ??= setInterval(
      () => read().catch((err) => this.log.debug({ err }, 'the cache invalidations were not read')),
      IDLE_READ_MS,
    ).unref();
    await read();
  }

  onChange(listener: (ids: string[]) => void): void {
    this.listeners.push(listener);
  }

  /**
   * Learns of every change that was committed before the current request arrived. It returns a promise only if
   * it must wait, and fails if the database does. Requests that arrive together share one query.
   */
  catchUp(): Promise<void> | undefined {
    if (!(this.source instanceof SqliteInvalidationLog)) return this.joinNextRead();
    const now = performance.now();
    if (now < this.caughtUpUntil) return undefined;
    this.apply(this.source.read());
    // The other requests of this turn of the event loop had already arrived when the turn began.
    this.caughtUpUntil = now + MAX_TURN_MS;
    setImmediate(() => {
      this.caughtUpUntil = 0;
    });
    return undefined;
  }

  hasChanged(ids: string[], sinceVersion: number): boolean {
    if (sinceVersion < this.forgottenUpTo) return true;
    return ids.some((id) => (this.changedInVersion.get(id) ?? 0) > sinceVersion);
  }

  /** Frees the memory of older changes. Whatever was last checked before `version` counts as changed afterwards. */
  forgetUpTo(version: number): void {
    this.forgottenUpTo = Math.max(this.forgottenUpTo, version);
    for (const [id, changedIn] of this.changedInVersion)
      if (changedIn <= version) this.changedInVersion.delete(id);
  }

  deleteOldRows(): Promise<void> {
    return this.source.deleteOldRows();
  }

  close(): void {
    this.isClosed = true;
    clearInterval(this.timer);
    this.source.close();
  }

  /** A read that is already running may have begun before the request arrived, so it does not count. */
  private joinNextRead(): Promise<void> {
    this.nextRead ??= this.runningRead
      .then(() => new Promise(setImmediate))
      .then(() => {
        this.nextRead = undefined;
        const read = Promise.resolve(this.isClosed ? ('all' as const) : this.source.read());
        const applied = read.then((changed) => this.apply(changed));
        this.runningRead = applied.catch(() => {});
        return applied;
      });
    return this.nextRead;
  }

  private apply(changed: ChangedIds): void {
    if (changed.length === 0) return;
    this.version++;
    if (changed !== 'all') {
      for (const id of changed) this.changedInVersion.set(id, this.version);
      for (const listener of this.listeners) listener(changed);
    }
    if (changed === 'all' || this.rememberedIds > MAX_REMEMBERED_IDS) this.forgetUpTo(this.version);
  }
}
