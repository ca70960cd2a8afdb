import { Database } from 'bun:sqlite';
import { afterEach, expect, test } from 'bun:test';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import pg from 'pg';
import { createProgram } from '../../src/cli.ts';
import { lacks } from '../support/needs.ts';
import { cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newInstallation, newPostgresDatabase, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const FIRST_STEPS = ['serve', 'users add', 'restore', 'stores check', 'stores adopt'];
/** It reports a missing installation as a finding, which doctor.test.ts checks. */
const DOCTOR = 'doctor';
const run = (env, args) => createProgram(env).parseAsync(args, { from: 'user' });

afterEach(() => {
  process.exitCode = 0;
});

/** A call of every command that needs existing data, including any that is added later. */
function calls(command, argument, names = []) {
  if (command.commands.length > 0)
    return command.commands.flatMap((child) => calls(child, argument, [...names, child.name()]));
  if ([...FIRST_STEPS, DOCTOR].includes(names.join(' '))) return [];
  const flags = command.options.filter((option) => option.mandatory).map((option) => option.long);
  return [[...names, ...command.registeredArguments.map(() => argument), ...flags]];
}

test('without an installation, commands that need one create nothing', async () => {
  const folder = scratchFolder();
  const env = { LOCAL_STORAGE_PATH: join(folder, 'data') };
  const all = calls(createProgram({}), join(folder, 'argument'));
  expect(all.length).toBeGreaterThan(12);
  for (const args of all)
    await expect(run(env, args), args.join(' ')).rejects.toThrow('There is no Stowage installation at');
  await expect(run(env, ['restore', join(folder, 'argument')])).rejects.toThrow('holds no finished backup');
  expect(readdirSync(folder)).toEqual([]);
});

test('backup then exits with 1, and check with 2', async () => {
  const env = { LOCAL_STORAGE_PATH: scratchFolder() };
  const err = expect.stringContaining(join(env.LOCAL_STORAGE_PATH, 'stowage.sqlite'));
  expect(await Promise.all([cli(env, ['backup', env.LOCAL_STORAGE_PATH]), cli(env, ['check'])])).toEqual([
    { code: 1, out: '', err },
    { code: 2, out: '', err },
  ]);
  expect(readdirSync(env.LOCAL_STORAGE_PATH)).toEqual([]);
});

test("another application's SQLite file is not an installation, and stays as it was", async () => {
  const folder = scratchFolder();
  const path = join(folder, 'app.db');
  using database = new Database(path);
  database.run('create table installation (slot); insert into installation values (1)');
  const before = readFileSync(path);
  const env = { LOCAL_STORAGE_PATH: join(folder, 'data'), DATABASE_URL: `file:${path}` };
  await expect(run(env, ['gc'])).rejects.toThrow('There is no Stowage installation');
  expect([readdirSync(folder), readFileSync(path)]).toEqual([['app.db'], before]);
});

test.skipIf(lacks('postgres'))('an empty PostgreSQL database gets no tables', async () => {
  const home = join(scratchFolder(), 'data');
  const env = { ...(await newPostgresDatabase({ isUnmigrated: true })), LOCAL_STORAGE_PATH: home };
  await expect(run(env, ['backup', scratchFolder()])).rejects.toThrow('There is no Stowage installation');
  const client = new pg.Client(env.DATABASE_URL);
  await client.connect();
  const { rows } = await client.query('select relname from pg_stat_user_tables').finally(() => client.end());
  expect([rows, existsSync(home)]).toEqual([[], false]);
});

test('a database whose storage folder or secret is missing gets no new one', async () => {
  const DATABASE_URL = `sqlite:${join(scratchFolder(), 'stowage.db')}`;
  const env = await newInstallation(SQLITE_LOCAL, { DATABASE_URL });
  await (await startService(env))[Symbol.asyncDispose]();
  const secret = join(env.LOCAL_STORAGE_PATH, 'secret');
  rmSync(secret);
  await expect(run(env, ['backup', scratchFolder()])).rejects.toThrow('there is no secret at');
  expect(existsSync(secret)).toBe(false);
  rmSync(env.LOCAL_STORAGE_PATH, { recursive: true });
  await expect(run(env, ['backup', scratchFolder()])).rejects.toThrow('does not exist');
  expect(existsSync(env.LOCAL_STORAGE_PATH)).toBe(false);
});
