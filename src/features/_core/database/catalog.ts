// Read-only queries about a database's tables and settings.
import { SqliteAdapter, sql } from 'kysely';
import type { Queries } from './types.ts';

export interface ExistingTable {
  /** Null if the table is where Stowage would create its own, and otherwise the name of its schema. */
  otherSchema: string | null;
  name: string;
}

export interface PostgresFacts {
  /** The first schema of the `search_path` that exists and that the role may use. */
  schema: string | null;
  searchPath: string;
  encoding: string;
  /** The schema in which the `search_path` finds Stowage's tables, if it does. */
  installedIn: string | null;
}

/** SQLite and Litestream keep tables of their own, which belong to no application. */
const SQLITE_TABLES = sql<ExistingTable>`
  select null as other_schema, name from sqlite_master
  where type = 'table' and name not glob 'sqlite_*' and name not glob '_litestream_*' order by name`;

/** Leaves out the tables of PostgreSQL itself and of extensions such as PostGIS. */
const POSTGRES_TABLES = sql<ExistingTable>`
  select nullif(nspname, current_schema()) as other_schema, relname as name
  from pg_class join pg_namespace on pg_namespace.oid = relnamespace
  where relkind in ('r', 'p', 'f') and nspname !~ '^(pg_|information_schema$)' and not exists (
    select from pg_depend where classid = 'pg_class'::regclass and objid = pg_class.oid and deptype = 'e')
  order by 1 nulls first, 2`;

function isSqlite(db: Queries): boolean {
  return db.getExecutor().adapter instanceof SqliteAdapter;
}

export async function listTables(db: Queries): Promise<ExistingTable[]> {
  return (await (isSqlite(db) ? SQLITE_TABLES : POSTGRES_TABLES).execute(db)).rows;
}

/** In alphabetical order. Empty if there is no such table where Stowage would create it. */
export async function listColumns(db: Queries, table: string): Promise<string[]> {
  const query = isSqlite(db)
    ? sql<{ name: string }>`select name from pragma_table_info(${table})`
    : sql<{ name: string }>`
        select attname as name from pg_attribute
        where attrelid = to_regclass(quote_ident(current_schema()) || '.' || ${table}) and attnum > 0 and not attisdropped`;
  return (await query.execute(db)).rows.map(({ name }) => name).sort();
}

export async function readPostgresFacts(db: Queries): Promise<PostgresFacts> {
  const { rows } = await sql<PostgresFacts>`
    select current_schema() as schema, current_setting('search_path') as search_path,
      current_setting('server_encoding') as encoding,
      (select nspname from pg_class join pg_namespace on pg_namespace.oid = relnamespace
        where pg_class.oid = to_regclass('blob_locations')) as installed_in`.execute(db);
  return rows[0] as PostgresFacts;
}
