import { Database as Sqlite } from 'bun:sqlite';
import { statSync } from 'node:fs';
import { type DatabaseConfig, settingError } from '../config/index.ts';
import { AppError, errorCode, errorMessage } from '../errors.ts';

/** Names both tables, since another application may have one called `installation`. */
const FIND_INSTALLATION = 'select slot, (select key from blob_locations limit 1) from installation';
const UNDEFINED_TABLE = '42P01';

function sqliteHoldsInstallation(path: string, timeoutMs: number): boolean {
  if (!statSync(path, { throwIfNoEntry: false })) return false;
  // A read-only connection could not remove the -wal and -shm files that it creates.
  using sqlite = new Sqlite(path, { readwrite: true, create: false });
  sqlite.run(`pragma busy_timeout = ${timeoutMs}`);
  try {
    return sqlite.query(FIND_INSTALLATION).get() !== null;
  } catch (error) {
    if (errorMessage(error).startsWith('no such table')) return false;
    throw error;
  }
}

async function postgresHoldsInstallation(url: string, timeoutMs: number): Promise<boolean> {
  const { default: pg } = await import('pg');
  const { negotiateTls } = await import('./postgresql-tls.ts');
  const client = new pg.Client({
    ...(await negotiateTls(url, timeoutMs)),
    connectionTimeoutMillis: timeoutMs,
    query_timeout: timeoutMs,
  });
  // A lost connection also fails the query, which reports it.
  client.on('error', () => {});
  await client.connect();
  try {
    return (await client.query(FIND_INSTALLATION)).rows.length > 0;
  } catch (error) {
    if (errorCode(error) === UNDEFINED_TABLE) return false;
    throw error;
  } finally {
    await client.end();
  }
}

/** Whether Stowage has been started on this database before. Unlike `openDatabase`, this changes nothing. */
export async function holdsInstallation(config: DatabaseConfig): Promise<boolean> {
  try {
    return config.dialect === 'sqlite'
      ? sqliteHoldsInstallation(config.path, config.timeoutMs)
      : await postgresHoldsInstallation(config.url, config.timeoutMs);
  } catch (error) {
    if (error instanceof AppError) throw error;
    const where = config.dialect === 'sqlite' ? ` (now ${config.path})` : '';
    throw settingError(
      `DATABASE_URL must name a database that Stowage can use${where}: ${errorMessage(error)}`,
      error,
    );
  }
}
