import { Database } from 'bun:sqlite';
import { describe, expect, test } from 'bun:test';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { openApp } from '../../src/app.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { appliedMigrations } from '../../src/features/_core/database/index.ts';
import { download } from '../support/client.ts';
import { lacks } from '../support/needs.ts';
import { quietLog, startService } from '../support/service.ts';
import {
  newInstallation,
  onStacks,
  POSTGRES_LOCAL,
  SQLITE_LOCAL,
  scratchFolder,
  unmigrated,
} from '../support/stacks.ts';

const open = (env, log = quietLog) => openApp(loadConfig(env), log);
const sqlitePath = (env) => join(env.LOCAL_STORAGE_PATH, 'stowage.sqlite');

/** Runs a statement as another application would. */
async function query(env, text) {
  if (!env.DATABASE_URL) {
    using sqlite = new Database(sqlitePath(env));
    return sqlite.query(text).all();
  }
  const client = await new pg.Client(env.DATABASE_URL).connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

/** Changes if anything is created. On SQLite it is the whole file, with its journal mode. */
const fingerprint = (env) =>
  env.DATABASE_URL
    ? query(
        env,
        'select (select count(*) from pg_class) as tables, (select count(*) from pg_namespace) as schemas',
      )
    : Bun.file(sqlitePath(env)).bytes();

async function expectRefusal(env, pattern) {
  const before = await fingerprint(env);
  await expect(open(env)).rejects.toMatchObject({
    code: 'wrong_setting',
    message: expect.stringMatching(pattern),
  });
  expect(await fingerprint(env)).toEqual(before);
}

onStacks(
  "another application's database",
  (stack) => {
    test('is left unchanged until sharing is allowed, and then stays usable without the setting', async () => {
      const env = await newInstallation(unmigrated(stack));
      await query(env, 'create table migrations (number integer, name text)');
      await query(env, `insert into migrations values (1, 'theirs')`);
      await expectRefusal(env, /not Stowage's \(migrations\).*DATABASE_ALLOW_SHARED=true/);
      await (await open({ ...env, DATABASE_ALLOW_SHARED: 'true' }))[Symbol.asyncDispose]();
      await using app = await open(env);
      expect(await appliedMigrations(app.core.database.queries)).toBeGreaterThan(2);
      expect(await query(env, 'select * from migrations')).toEqual([{ number: 1, name: 'theirs' }]);
    });

    test('is refused without leaving a storage folder behind', async () => {
      const theirs = await newInstallation(unmigrated(stack));
      await query(theirs, 'create table invoices (id integer)');
      const home = join(scratchFolder(), 'storage');
      const env = {
        ...theirs,
        DATABASE_URL: theirs.DATABASE_URL ?? `sqlite:${sqlitePath(theirs)}`,
        LOCAL_STORAGE_PATH: home,
      };
      await expect(open(env)).rejects.toThrow(/not Stowage's \(invoices\)/);
      expect(existsSync(home)).toBe(false);
      await (await open({ ...env, DATABASE_ALLOW_SHARED: 'true' }))[Symbol.asyncDispose]();
      expect(existsSync(home)).toBe(true);
    });

    test('cannot be shared if it has a table whose name Stowage needs', async () => {
      const env = await newInstallation(unmigrated(stack), { DATABASE_ALLOW_SHARED: 'true' });
      await query(env, 'create table users (id integer)');
      await expectRefusal(env, /whose names Stowage needs \(users\)/);
    });

    test('that an installation already shares still opens', async () => {
      const env = await newInstallation(stack);
      await (await open(env))[Symbol.asyncDispose]();
      await query(env, 'create table invoices (id integer)');
      await using app = await open(env);
      expect(await appliedMigrations(app.core.database.queries)).toBe(
        (await query(env, 'select * from migrations')).length,
      );
    });
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_LOCAL] },
);

describe.skipIf(lacks('postgres'))('on PostgreSQL', () => {
  const withPath = (env, path) => ({
    ...env,
    DATABASE_URL: `${env.DATABASE_URL}?options=${encodeURIComponent(`-c search_path=${path}`)}`,
  });

  test('tables and jobs go into the first schema of the search_path, and nowhere else', async () => {
    const env = await newInstallation(unmigrated(POSTGRES_LOCAL));
    await query(env, 'create schema "My-files"; create schema shop; create table shop.orders (id integer)');
    await expectRefusal(env, /not Stowage's \(shop\.orders\)/);
    await expectRefusal(withPath(env, 'shop'), /schema "shop".*\(orders\)/);
    await expectRefusal(withPath(env, 'absent'), /no such schema.*CREATE SCHEMA/);
    await query(env, 'create table public.users (id integer); create table public.migrations (id integer)');
    const own = withPath(env, '"My-files",public');
    await expectRefusal(
      { ...own, DATABASE_URL: env.DATABASE_URL, DIRECT_URL: own.DATABASE_URL },
      /same search_path/,
    );

    await using service = await startService(own);
    const admin = await service.person();
    const asset = await admin.upload('Büro.txt', 'content');
    expect(String(await download(asset.url))).toBe('content');
    await admin.send('DELETE', `/api/assets/${asset.id}?permanent=true`);
    expect(await service.settled()).toEqual([]);
    expect(await service.app.core.jobs.failed(1)).toEqual([]);
    const elsewhere = `select tablename from pg_tables where schemaname not in ('My-files', 'pg_catalog', 'information_schema') order by 1`;
    expect((await query(env, elsewhere)).map((row) => row.tablename)).toEqual([
      'migrations',
      'orders',
      'users',
    ]);
    await expect(open(withPath(env, 'shop,"My-files"'))).rejects.toThrow(
      `Stowage's tables are in "My-files"`,
    );
  });

  async function withEncoding(encoding) {
    const env = await newInstallation(SQLITE_LOCAL, { APP_SECRET: 'a secret for tests and nothing else' });
    const name = `t${crypto.randomUUID().replaceAll('-', '')}`;
    const server = process.env.TEST_POSTGRES_URL;
    await query(
      { DATABASE_URL: server },
      `create database ${name} template template0 encoding '${encoding}' locale 'C'`,
    );
    return { ...env, DATABASE_URL: new URL(name, server).href };
  }

  test('a new installation needs the encoding UTF8', async () => {
    await expectRefusal(await withEncoding('LATIN1'), /has LATIN1.*createdb --encoding=UTF8/);
  });

  test('SQL_ASCII is refused, but an installation that already has it opens with a warning', async () => {
    const env = await withEncoding('SQL_ASCII');
    await expectRefusal(env, /has SQL_ASCII/);
    const first = await Bun.file('migrations/postgresql/0000_foundation.sql').text();
    await query(
      env,
      `${first}; create table migrations (number integer primary key, sha256 text not null); insert into migrations values (0, '')`,
    );
    const warnings = [];
    await using _app = await open(
      env,
      Object.assign(quietLog.child({}), { warn: (text) => warnings.push(text) }),
    );
    expect(warnings).toContainEqual(expect.stringMatching(/SQL_ASCII.*restore/));
  });
});
