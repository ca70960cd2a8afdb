import { type DatabaseConfig, settingError } from '../config/index.ts';
import { AppError, errorMessage } from '../errors.ts';
import { newId } from '../ids.ts';
import type { Logger } from '../logger.ts';
import type { Connection } from './connection.ts';
import { Invalidations } from './invalidations.ts';
import { openSqlite } from './sqlite.ts';
import type { Queries } from './types.ts';

export { type DirectAccess, quoteIdentifier } from './connection.ts';
export { countRows } from './count.ts';
export { databaseFault, isUniqueViolation } from './faults.ts';
export type { Invalidations } from './invalidations.ts';
export { type Author, type Entry, Journal, note, type WithdrawnFile } from './journal.ts';
export { lockOrganisation } from './locks.ts';
export { appliedMigrations } from './migrate.ts';
export { prepared } from './prepared.ts';
export { outsideTransaction } from './sqlite-nesting.ts';
export type { Queries, Row, Tables, Transaction } from './types.ts';

export interface Database extends Connection {
  readonly dialect: DatabaseConfig['dialect'];
  /** The id that each store's marker contains. */
  readonly id: string;
  readonly invalidations: Invalidations;
  close(): Promise<void>;
}

/** Writes only on the first start, so that a later one does not wait for another process's write lock. */
async function identify(queries: Queries): Promise<string> {
  const installation = queries.selectFrom('installation').select('id');
  const found = await installation.executeTakeFirst();
  if (found) return found.id;
  await queries
    .insertInto('installation')
    .values({ slot: 1, id: newId() })
    .onConflict((conflict) => conflict.doNothing())
    .execute();
  return (await installation.executeTakeFirstOrThrow()).id;
}

/** Connects and migrates. */
export async function openDatabase(config: DatabaseConfig, log: Logger): Promise<Database> {
  try {
    const connection =
      config.dialect === 'sqlite'
        ? await openSqlite(config)
        : await (await import('./postgresql.ts')).openPostgres(config, log);
    const invalidations = new Invalidations(config, connection.queries, log);
    return {
      ...connection,
      invalidations,
      dialect: config.dialect,
      id: await identify(connection.queries),
      close() {
        invalidations.close();
        return connection.queries.destroy();
      },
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
