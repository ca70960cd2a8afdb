import { CamelCasePlugin, type Dialect, Kysely, type UnknownRow } from 'kysely';
import { type DatabaseConfig, settingError } from '../config/index.ts';
import { AppError, errorMessage } from '../errors.ts';
import { newId } from '../ids.ts';
import type { Logger } from '../logger.ts';
import { isDeadlock } from './faults.ts';
import { groupCommits } from './group-commit.ts';
import type { Transact } from './journal.ts';
import { migrate } from './migrate.ts';
import { sqliteDialect } from './sqlite.ts';
import type { Queries, Transaction } from './types.ts';

export { countRows } from './count.ts';
export { databaseFault, isUniqueViolation } from './faults.ts';
export { type Author, type Entry, Journal, note } from './journal.ts';
export { lockOrganisation } from './locks.ts';
export { appliedMigrations } from './migrate.ts';
export { prepared } from './prepared.ts';
export type { Queries, Row, Tables, Transaction } from './types.ts';

export interface Database {
  readonly dialect: DatabaseConfig['dialect'];
  /** Names this database in the marker of each store. */
  readonly id: string;
  readonly queries: Queries;
  /**
   * `work` may run again after a deadlock, so it must touch nothing but `trx`. On SQLite it holds
   * the only connection: a query through `queries` from inside it would wait forever.
   */
  readonly transact: Transact;
  /** Reads the database as it stood at one moment, while others go on writing. */
  snapshot<T>(work: (trx: Transaction) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

const DEADLOCK_ATTEMPTS = 5;

/** Leaves the keys inside JSON values alone. */
class CamelCaseColumns extends CamelCasePlugin {
  protected override mapRow(row: UnknownRow): UnknownRow {
    const mapped: UnknownRow = {};
    for (const column in row) mapped[this.camelCase(column)] = row[column];
    return mapped;
  }
}

function connect(dialect: Dialect): Queries {
  return new Kysely({ dialect, plugins: [new CamelCaseColumns()] });
}

async function connectMigrated(config: DatabaseConfig, log: Logger): Promise<Queries> {
  if (config.dialect === 'sqlite') {
    const queries = connect(sqliteDialect(config.path));
    await migrate(queries, config.dialect);
    return queries;
  }
  const { postgresDialect } = await import('./postgresql.ts');
  await using direct = connect(postgresDialect(config.directUrl, log));
  await migrate(direct, config.dialect);
  return connect(postgresDialect(config.url, log));
}

async function identify(queries: Queries): Promise<string> {
  await queries
    .insertInto('installation')
    .values({ slot: 1, id: newId() })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return (await queries.selectFrom('installation').select('id').executeTakeFirstOrThrow()).id;
}

async function transact<T>(queries: Queries, work: (trx: Transaction) => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await queries.transaction().execute(work);
    } catch (error) {
      if (!isDeadlock(error) || attempt === DEADLOCK_ATTEMPTS) throw error;
    }
  }
}

/** Connects and migrates. */
export async function openDatabase(config: DatabaseConfig, log: Logger): Promise<Database> {
  try {
    const queries = await connectMigrated(config, log);
    const inGroup = config.dialect === 'sqlite' && groupCommits(queries);
    return {
      dialect: config.dialect,
      id: await identify(queries),
      queries,
      transact: (work, _, size) => (inGroup && size === 'small' ? inGroup(work) : transact(queries, work)),
      snapshot: (work) =>
        queries.transaction().setIsolationLevel('repeatable read').setAccessMode('read only').execute(work),
      close: () => queries.destroy(),
    };
  } catch (error) {
    if (error instanceof AppError) throw error;
    const direct = config.dialect === 'postgresql' && config.directUrl !== config.url;
    const names = direct ? 'DATABASE_URL and DIRECT_URL' : 'DATABASE_URL';
    const where = config.dialect === 'sqlite' ? ` (now ${config.path})` : '';
    throw settingError(
      `${names} must name a database that Stowage can use${where}: ${errorMessage(error)}`,
      error,
    );
  }
}
