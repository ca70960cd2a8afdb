import { join } from 'node:path';
import { readMigrationFiles } from 'drizzle-orm/migrator';
import { sql } from 'kysely';
import type { DatabaseConfig } from '../config/index.ts';
import { AppError } from '../errors.ts';
import type { Queries, Transaction } from './types.ts';

type DialectName = DatabaseConfig['dialect'];

const MIGRATIONS = join(import.meta.dir, '../../../../migrations');
const ADVISORY_LOCK = 0x53746f77;

export async function appliedMigrations(db: Queries): Promise<number> {
  return (await sql`select number from migrations`.execute(db)).rows.length;
}

async function applyMissing(trx: Transaction, dialect: DialectName): Promise<void> {
  if (dialect === 'postgresql') await sql`select pg_advisory_xact_lock(${ADVISORY_LOCK})`.execute(trx);
  await sql`create table if not exists migrations (number integer primary key, sha256 text not null)`.execute(
    trx,
  );
  const applied = await appliedMigrations(trx);
  const known = readMigrationFiles({ migrationsFolder: join(MIGRATIONS, dialect) });
  if (applied > known.length) {
    throw new AppError(
      'conflict',
      'database_too_new',
      'The database was migrated by a newer Stowage. Upgrade this one.',
    );
  }
  if (applied === known.length) return;

  for (const [offset, migration] of known.slice(applied).entries()) {
    for (const statement of migration.sql) await sql.raw(statement).execute(trx);
    await sql`insert into migrations values (${applied + offset}, ${migration.hash})`.execute(trx);
  }
  if (dialect === 'sqlite' && (await sql`pragma foreign_key_check`.execute(trx)).rows.length > 0) {
    throw new Error('A migration broke a foreign key, and was undone');
  }
}

/** Applies what is missing in one transaction. Of processes that start together, one does it. */
export async function migrate(db: Queries, dialect: DialectName): Promise<void> {
  // SQLite changes a table by building it anew, and dropping the old one must not cascade.
  if (dialect === 'sqlite') await sql`pragma foreign_keys = off`.execute(db);
  await db.transaction().execute((trx) => applyMissing(trx, dialect));
  if (dialect === 'sqlite') await sql`pragma foreign_keys = on`.execute(db);
}
