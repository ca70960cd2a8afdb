import { CamelCasePlugin, type Dialect, Kysely, type UnknownRow } from 'kysely';
import type { PoolConfig } from 'pg';
import { isDeadlock } from './faults.ts';
import type { Transact } from './journal.ts';
import type { Queries, Transaction } from './types.ts';

/** What a library with a pool of its own needs to reach PostgreSQL, without a pooler in between. */
export interface DirectAccess {
  poolOptions: PoolConfig;
  /** The schema that holds Stowage's tables. */
  schema: string;
}

/** An open, migrated database of either kind. */
export interface Connection {
  readonly queries: Queries;
  /**
   * `work` may run again after a deadlock, so it must touch nothing but `trx`. On SQLite it holds
   * the only connection, and using `queries` or `transact` from inside it throws.
   */
  readonly transact: Transact;
  /** Reads the database as it stood at one moment, while others go on writing. */
  snapshot<T>(work: (trx: Transaction) => Promise<T>): Promise<T>;
  /** On PostgreSQL only. */
  readonly direct?: DirectAccess;
}

const DEADLOCK_ATTEMPTS = 5;

/** Leaves the keys inside JSON values alone. */
class CamelCaseColumns extends CamelCasePlugin {
  override mapRow(row: UnknownRow): UnknownRow {
    const mapped: UnknownRow = {};
    for (const column in row) mapped[this.camelCase(column)] = row[column];
    return mapped;
  }
}

const camelCaseColumns = new CamelCaseColumns();

export function withCamelCaseColumns(row: UnknownRow): UnknownRow {
  return camelCaseColumns.mapRow(row);
}

export function createQueries(dialect: Dialect): Queries {
  return new Kysely({ dialect, plugins: [camelCaseColumns] });
}

export function quoteIdentifier(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export async function runTransaction<T>(
  queries: Queries,
  work: (trx: Transaction) => Promise<T>,
): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await queries.transaction().execute(work);
    } catch (error) {
      if (!isDeadlock(error) || attempt === DEADLOCK_ATTEMPTS) throw error;
    }
  }
}

export function takeSnapshot<T>(queries: Queries, work: (trx: Transaction) => Promise<T>): Promise<T> {
  return queries.transaction().setIsolationLevel('repeatable read').setAccessMode('read only').execute(work);
}
