import { join } from 'node:path';
import { type MigrationMeta, readMigrationFiles } from 'drizzle-orm/migrator';
import { sql } from 'kysely';
import type { DatabaseConfig } from '../config/index.ts';
import { AppError } from '../errors.ts';
import { listColumns, readPostgresFacts } from './catalog.ts';
import { quoteIdentifier } from './connection.ts';
import { checkFirstMigration } from './first-migration.ts';
import type { Queries, Transaction } from './types.ts';

/** The table that lists the applied migrations, and how many it lists. */
interface History {
  table: string;
  applied: number;
}

const MIGRATIONS = join(import.meta.dir, '../../../../migrations');
const ADVISORY_LOCK = 0x53746f77;
const USUAL_TABLE = 'migrations';
/** For a shared database, in which the other application may have a `migrations` of its own. */
const SHARED_TABLE = 'stowage_migrations';

async function readHistory(db: Queries): Promise<History | undefined> {
  for (const table of [SHARED_TABLE, USUAL_TABLE]) {
    if ((await listColumns(db, table)).join() !== 'number,sha256') continue;
    return { table, applied: (await sql`select number from ${sql.table(table)}`.execute(db)).rows.length };
  }
  return undefined;
}

export async function appliedMigrations(db: Queries): Promise<number> {
  return (await readHistory(db))?.applied ?? 0;
}

/** Only reads. Throws if this database must not be migrated. */
async function plan(db: Queries, config: DatabaseConfig): Promise<History & { missing: MigrationMeta[] }> {
  const known = readMigrationFiles({ migrationsFolder: join(MIGRATIONS, config.dialect) });
  const history = await readHistory(db);
  if (!history) {
    await checkFirstMigration(
      db,
      config,
      known.flatMap((migration) => migration.sql),
    );
    const isTaken = (await listColumns(db, USUAL_TABLE)).length > 0;
    return { table: isTaken ? SHARED_TABLE : USUAL_TABLE, applied: 0, missing: known };
  }
  if (history.applied > known.length) {
    throw new AppError('database_too_new', 'The database was migrated by a newer Stowage. Upgrade this one.');
  }
  return { ...history, missing: known.slice(history.applied) };
}

/** Takes no write lock. The transaction keeps another process's first migration from being seen in part. */
export async function countMissingMigrations(db: Queries, config: DatabaseConfig): Promise<number> {
  const reading = db.transaction().setAccessMode('read only');
  return (await reading.execute((trx) => plan(trx, config))).missing.length;
}

async function applyMissing(trx: Transaction, config: DatabaseConfig): Promise<void> {
  const isPostgres = config.dialect === 'postgresql';
  if (isPostgres) await sql`select pg_advisory_xact_lock(${ADVISORY_LOCK})`.execute(trx);
  const { table, applied, missing } = await plan(trx, config);
  if (missing.length === 0) return;

  const history = sql.table(table);
  await sql`create table if not exists ${history} (number integer primary key, sha256 text not null)`.execute(
    trx,
  );
  // drizzle-kit writes "public". before the target of each foreign key, whatever the search_path is.
  const schema = quoteIdentifier((isPostgres && (await readPostgresFacts(trx)).schema) || 'public');
  for (const [offset, migration] of missing.entries()) {
    for (const statement of migration.sql)
      await sql.raw(statement.replaceAll('"public".', () => `${schema}.`)).execute(trx);
    await sql`insert into ${history} values (${applied + offset}, ${migration.hash})`.execute(trx);
  }
  if (!isPostgres && (await sql`pragma foreign_key_check`.execute(trx)).rows.length > 0) {
    throw new Error('A migration broke a foreign key, and was undone');
  }
}

/**
 * Applies the missing migrations in one transaction. If several processes start together, only one applies
 * them.
 */
export async function migrate(db: Queries, config: DatabaseConfig): Promise<void> {
  // SQLite changes a table by building it anew, and dropping the old one must not cascade.
  if (config.dialect === 'sqlite') await sql`pragma foreign_keys = off`.execute(db);
  await db.transaction().execute((trx) => applyMissing(trx, config));
  if (config.dialect === 'sqlite') await sql`pragma foreign_keys = on`.execute(db);
}
