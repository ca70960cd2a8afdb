import { existsSync } from 'node:fs';
import { sql } from 'kysely';
import type { DatabaseConfig } from '../config/index.ts';
import type { Logger } from '../logger.ts';
import { holdsInstallation } from './holds-installation.ts';
import type { Database } from './index.ts';
import { Invalidations } from './invalidations.ts';
import { countMissingMigrations } from './migrate.ts';
import { openSqlite } from './sqlite.ts';
import type { Queries } from './types.ts';

export interface DatabaseInspection {
  /** Open, and for the caller to close. Undefined if the database holds no installation. */
  database?: Database;
  missingMigrations: number;
  /** The server's time, and this machine's before and after the query. SQLite has no clock of its own. */
  clock?: { time: number; askedAt: number; receivedAt: number };
}

async function readClock(queries: Queries): Promise<DatabaseInspection['clock']> {
  const askedAt = Date.now();
  const { rows } = await sql<{ now: Date }>`select clock_timestamp() as now`.execute(queries);
  return { time: Number(rows[0]?.now), askedAt, receivedAt: Date.now() };
}

/** Connects without creating or migrating anything. Throws if the service would refuse this database. */
export async function inspectDatabase(config: DatabaseConfig, log: Logger): Promise<DatabaseInspection> {
  const isInstalled = await holdsInstallation(config);
  if (config.dialect === 'sqlite' && !existsSync(config.path)) return { missingMigrations: 0 };
  const connection =
    config.dialect === 'sqlite'
      ? await openSqlite(config, { mayMigrate: false })
      : await (await import('./postgresql.ts')).openPostgres(config, log, { mayMigrate: false });
  const { queries } = connection;
  const close = (): Promise<void> => queries.destroy();
  let database: Database | undefined;
  try {
    const missingMigrations = await countMissingMigrations(queries, config);
    const clock = config.dialect === 'postgresql' ? await readClock(queries) : undefined;
    if (isInstalled) {
      const { id } = await queries.selectFrom('installation').select('id').executeTakeFirstOrThrow();
      const invalidations = new Invalidations(config, queries, log);
      database = { ...connection, dialect: config.dialect, id, invalidations, close };
    }
    return { database, missingMigrations, clock };
  } finally {
    if (!database) await close();
  }
}
