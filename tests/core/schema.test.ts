import { expect, test } from 'bun:test';
import {
  generateDrizzleJson,
  generateMigration,
  generateSQLiteDrizzleJson,
  generateSQLiteMigration,
} from 'drizzle-kit/api';
import { sql } from 'kysely';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { openDatabase } from '../../src/features/_core/database/index.ts';
import * as postgresSchema from '../../src/features/_core/database/schema/postgresql.ts';
import * as sqliteSchema from '../../src/features/_core/database/schema/sqlite.ts';
import { lacks } from '../support/needs.ts';
import { cli } from '../support/process.ts';
import { quietLog } from '../support/service.ts';
import { newInstallation, onStacks, POSTGRES_LOCAL, SQLITE_LOCAL, unmigrated } from '../support/stacks.ts';

const open = (env) => openDatabase(loadConfig(env).database, quietLog);

// Jobs, cache invalidations and the full-text index are each database's own.
const SQLITE_FACTS = sql`
  with t as (select name from sqlite_master where type = 'table' and name not in ('jobs', 'cache_invalidations') and name not like 'asset_search%' and name <> 'sqlite_sequence')
  select t.name || '.' || c.name || ' ' || lower(c.type) || iif(c."notnull" or c.pk, ' required', '') as fact from t, pragma_table_info(t.name) c
  union all select t.name || '.' || f."from" || ' -> ' || f."table" || ' ' || lower(f.on_delete) from t, pragma_foreign_key_list(t.name) f
  union all select t.name || iif(i."unique", ' unique ', ' index ') || (select group_concat(coalesce(name, 'expression')) from pragma_index_info(i.name))
    from t, pragma_index_list(t.name) i where i.origin <> 'pk'
  union all select t.name || ' unique ' || (select group_concat(name order by pk) from pragma_table_info(t.name) where pk) from t`;

const POSTGRES_FACTS = sql`
  select table_name || '.' || column_name || ' ' ||
    case udt_name when 'uuid' then 'text' when 'int4' then 'integer' when 'int8' then 'integer' when 'bool' then 'boolean'
      when 'float8' then 'real' when 'timestamptz' then 'timestamp' when 'jsonb' then 'json' else udt_name end ||
    case is_nullable when 'NO' then ' required' else '' end as fact
    from information_schema.columns where table_schema = 'public' and table_name <> 'cache_invalidations'
  union all select conrelid::regclass || '.' || attname || ' -> ' || confrelid::regclass || ' ' ||
    case confdeltype when 'c' then 'cascade' when 'n' then 'set null' else 'no action' end
    from pg_constraint join pg_attribute on attrelid = conrelid and attnum = conkey[1] where contype = 'f' and connamespace = 'public'::regnamespace
  union all select indrelid::regclass || case when indisunique then ' unique ' else ' index ' end ||
    (select string_agg(coalesce(attname, 'expression'), ',' order by position) from unnest(indkey) with ordinality as k(number, position)
      left join pg_attribute on attrelid = indrelid and attnum = number)
    from pg_index join pg_class on oid = indexrelid where relnamespace = 'public'::regnamespace and relname not in ('assets_search', 'cache_invalidations_transaction')`;

async function factsOf(stack, query) {
  const database = await open(await newInstallation(unmigrated(stack)));
  const { rows } = await query.execute(database.queries);
  await database.close();
  return rows.map((row) => row.fact).sort();
}

test.skipIf(lacks('postgres'))(
  'both migrated databases have the same columns, keys and indexes',
  async () => {
    const sqlite = await factsOf(SQLITE_LOCAL, SQLITE_FACTS);
    expect(sqlite).toContain('assets.blob_id -> blobs no action');
    expect(sqlite).toContain('blobs unique organisation_id,sha256');
    expect(await factsOf(POSTGRES_LOCAL, POSTGRES_FACTS)).toEqual(sqlite);
  },
);

test('the migrations have caught up with the schema', async () => {
  const latest = (dialect) => {
    const snapshots = new Bun.Glob(`migrations/${dialect}/meta/*_snapshot.json`).scanSync();
    return Bun.file([...snapshots].sort().at(-1)).json();
  };
  const postgres = generateDrizzleJson(postgresSchema, undefined, undefined, 'snake_case');
  const sqlite = await generateSQLiteDrizzleJson(sqliteSchema, undefined, 'snake_case');
  expect(await generateMigration(await latest('postgresql'), postgres)).toEqual([]);
  expect(await generateSQLiteMigration(await latest('sqlite'), sqlite)).toEqual([]);
});

test('SQLite is durable and enforces foreign keys', async () => {
  const database = await open(await newInstallation(SQLITE_LOCAL));
  const { rows } =
    await sql`select * from pragma_journal_mode, pragma_synchronous, pragma_foreign_keys`.execute(
      database.queries,
    );
  expect(rows).toEqual([{ journalMode: 'wal', synchronous: 2, foreignKeys: 1 }]);
  await database.close();
});

onStacks(
  'the database',
  (stack) => {
    test('holds a size above 2 GiB, and gives it back as a number', async () => {
      const { queries, close } = await open(await newInstallation(unmigrated(stack)));
      const [id, createdAt] = [crypto.randomUUID(), new Date()];
      await queries.insertInto('organisations').values({ id, name: 'o', createdAt }).execute();
      const blob = { id, organisationId: id, sha256: 'a', size: 2 ** 40, createdAt };
      await queries.insertInto('blobs').values(blob).execute();
      expect(await queries.selectFrom('blobs').selectAll().execute()).toMatchObject([blob]);
      await close();
    });

    test('is migrated once by processes that start together', async () => {
      const env = await newInstallation(unmigrated(stack));
      const results = await Promise.all(
        [1, 2, 3].map((n) => cli(env, ['users', 'add', `p${n}@example.com`])),
      );
      expect(results.map(({ code, err }) => [code, err])).toEqual(Array(3).fill([0, '']));
    });

    test('is refused when a newer release has migrated it', async () => {
      const env = await newInstallation(unmigrated(stack));
      const database = await open(env);
      await sql`insert into migrations values (999, 'x')`.execute(database.queries);
      await database.close();
      await expect(open(env)).rejects.toMatchObject({ code: 'database_too_new' });
    });
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_LOCAL] },
);
