import type { Database as Sqlite } from 'bun:sqlite';
import type { CompiledQuery, DatabaseConnection, Driver, QueryResult, TransactionSettings } from 'kysely';
import { LRUCache } from 'lru-cache';
import { isSqliteBusy, WriteLockTimeout } from './faults.ts';
import { requireNoTransaction } from './sqlite-nesting.ts';
import { adaptStatement, type RunStatement } from './sqlite-statements.ts';

const LONGEST_PAUSE_MS = 16;

/** A lock that is granted in the order of asking. */
class Mutex {
  private last: Promise<void> = Promise.resolve();
  /** Those who hold the lock or wait for it. */
  private readonly askers = new Set<object>();

  get isFree(): boolean {
    return this.askers.size === 0;
  }

  /** Resolves to the function that releases the lock. */
  async acquire(): Promise<() => void> {
    const previous = this.last;
    const { promise, resolve } = Promise.withResolvers<void>();
    this.last = promise;
    this.askers.add(promise);
    await previous;
    return () => {
      this.askers.delete(promise);
      resolve();
    };
  }
}

/**
 * The process's one connection. SQLite's own `busy_timeout` would sleep on the main thread, so a
 * statement that finds the database locked gives the connection back and tries again on a timer.
 * Reads need no write lock, and run in between.
 */
export class SharedConnection {
  private readonly inUse = new Mutex();
  /** Of the statements that wait for another process, only the first polls. */
  private readonly polling = new Mutex();
  private readonly statements = new LRUCache<string, RunStatement>({
    max: 500,
    memoMethod: (sql) => adaptStatement(this.sqlite.prepare(sql)),
  });

  constructor(
    readonly sqlite: Sqlite,
    private readonly timeoutMs: number,
  ) {}

  /** The caller must hold the connection. */
  run(sql: string, values: readonly unknown[] = []): QueryResult<unknown> {
    return this.statements.memo(sql)(values);
  }

  /** Runs a statement at once, or returns nothing if it would have to wait for the connection or for a lock. */
  tryRun(
    sql: string,
    values: readonly unknown[],
    isInTransaction: boolean,
  ): QueryResult<unknown> | undefined {
    if (isInTransaction) return this.sqlite.inTransaction ? this.run(sql, values) : undefined;
    try {
      return this.inUse.isFree ? this.run(sql, values) : undefined;
    } catch (error) {
      if (isSqliteBusy(error)) return undefined;
      throw error;
    }
  }

  /** The caller must hold the connection. A plain `begin` takes its read lock only with the first read. */
  beginReading(): QueryResult<unknown> {
    this.run('begin');
    try {
      return this.run('select 1 from sqlite_master limit 1');
    } catch (error) {
      if (this.sqlite.inTransaction) this.run('rollback');
      throw error;
    }
  }

  /** Takes the connection and runs `first` on it. The caller keeps the connection until it calls `release`. */
  async take<T>(first: () => T): Promise<{ result: T; release(): void }> {
    let deadline: number | undefined;
    let stopPolling: (() => void) | undefined;
    try {
      for (let pause = 1; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MS)) {
        const release = await this.inUse.acquire();
        try {
          return { result: first(), release };
        } catch (error) {
          release();
          if (!isSqliteBusy(error)) throw error;
          deadline ??= performance.now() + this.timeoutMs;
          if (performance.now() > deadline) throw new WriteLockTimeout(this.timeoutMs, error);
        }
        if (stopPolling) await Bun.sleep(pause);
        else stopPolling = await this.polling.acquire();
      }
    } finally {
      stopPolling?.();
    }
  }
}

/**
 * The connection object that Kysely sees. It holds the real connection for one statement or one
 * transaction.
 */
class Session implements DatabaseConnection {
  private endTransaction: (() => void) | undefined;

  constructor(private readonly shared: SharedConnection) {}

  async executeQuery<R>({ sql, parameters }: CompiledQuery): Promise<QueryResult<R>> {
    const run = (): QueryResult<R> => this.shared.run(sql, parameters) as QueryResult<R>;
    if (this.endTransaction) return run();
    const { result, release } = await this.shared.take(run);
    release();
    return result;
  }

  async *streamQuery<R>(query: CompiledQuery): AsyncIterableIterator<QueryResult<R>> {
    yield this.executeQuery<R>(query);
  }

  /** Takes every lock at the start: once a transaction holds the connection, it cannot wait for one. */
  async begin(isReadOnly: boolean): Promise<void> {
    const { shared } = this;
    const { release } = await shared.take(() =>
      isReadOnly ? shared.beginReading() : shared.run('begin immediate'),
    );
    this.endTransaction = release;
  }

  /** If this throws, the transaction is still open, and Kysely rolls it back. */
  commit(): void {
    this.shared.run('commit');
    this.release();
  }

  /** A full disk rolls back by itself, and a second rollback's error would hide that one. */
  rollback(): void {
    try {
      if (this.endTransaction && this.shared.sqlite.inTransaction) this.shared.run('rollback');
    } finally {
      this.release();
    }
  }

  private release(): void {
    this.endTransaction?.();
    this.endTransaction = undefined;
  }
}

export function sqliteDriver(shared: SharedConnection): Driver {
  const { sqlite } = shared;
  return {
    init: async () => {},
    acquireConnection: async () => {
      requireNoTransaction(sqlite);
      return new Session(shared);
    },
    beginTransaction: (session: Session, { accessMode }: TransactionSettings) =>
      session.begin(accessMode === 'read only'),
    commitTransaction: async (session: Session) => session.commit(),
    rollbackTransaction: async (session: Session) => session.rollback(),
    releaseConnection: async (session: Session) => session.rollback(),
    destroy: async () => sqlite.close(),
  };
}
