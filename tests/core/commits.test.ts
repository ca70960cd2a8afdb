import { Database } from 'bun:sqlite';
import { expect, test } from 'bun:test';
import { sql } from 'kysely';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { Journal, note, openDatabase } from '../../src/features/_core/database/index.ts';
import { SharedRuns } from '../../src/features/_core/storage/shared-runs.ts';
import { quietLog } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';

async function open() {
  const config = loadConfig(await newInstallation(SQLITE_LOCAL)).database;
  const database = await openDatabase(config, quietLog);
  await sql`create table numbers (n integer unique, filler blob)`.execute(database.queries);
  const outsider = new Database(config.path, { readonly: true });
  const journal = new Journal();
  const transact = journal.around(database.transact);
  return {
    database,
    journal,
    /** What a crash would leave. */
    committed: () => outsider.query('select n from numbers order by n').values().flat(),
    add: (n, then, size = 0) =>
      transact(
        async (trx) => {
          await sql`insert into numbers values (${n}, zeroblob(${size}))`.execute(trx);
          note(trx, { action: `added ${n}` });
          return then?.();
        },
        undefined,
        'small',
      ),
    async [Symbol.asyncDispose]() {
      outsider.close();
      await database.close();
    },
  };
}

test('small transactions share a commit, and none is answered or seen before it', async () => {
  await using db = await open();
  const seen = [];
  const look = () => seen.push(db.committed().length);
  const counts = await Promise.all(
    [1, 2, 3].map((n) => db.add(n, look).then(() => db.committed().includes(n))),
  );
  expect(counts).toEqual([true, true, true]);
  // On a busy machine the group's time can run out, but not in every one of these rounds.
  for (let round = 1; round < 20; round++)
    await Promise.all([1, 2, 3].map((n) => db.add(round * 10 + n, look)));
  expect(new Set(seen).size).toBeLessThan(seen.length);
});

test('one that fails is undone alone, with its notes', async () => {
  await using db = await open();
  const recorded = [];
  db.journal.record(async (_, entries) => recorded.push(...entries.map(({ action }) => action)));
  const outcomes = await Promise.allSettled([
    db.add(1),
    db.add(2, () => Promise.reject(new Error('no'))),
    db.add(1),
    db.add(3),
  ]);
  expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'rejected', 'fulfilled']);
  expect(db.committed()).toEqual([1, 3]);
  expect(recorded).toEqual(['added 1', 'added 3']);
});

test('when the database fills up, exactly those that were answered are there', async () => {
  await using db = await open();
  const { rows } = await sql`pragma page_count`.execute(db.database.queries);
  await sql.raw(`pragma max_page_count = ${rows[0].pageCount + 20}`).execute(db.database.queries);
  const outcomes = await Promise.allSettled([db.add(1), db.add(2, undefined, 1e6), db.add(3)]);
  expect(outcomes[1].reason.code).toBe('SQLITE_FULL');
  expect(db.committed()).toEqual([1, 2, 3].filter((n) => outcomes[n - 1].status === 'fulfilled'));
  await db.add(4);
  expect(db.committed()).toContain(4);
});

test('a folder sync is shared only by those who asked before it began', async () => {
  const running = [];
  const syncs = new SharedRuns(() => new Promise((resolve, reject) => running.push({ resolve, reject })));
  const outcomes = {};
  const ask = (name) =>
    syncs.run('folder').then(
      () => Object.assign(outcomes, { [name]: 'durable' }),
      () => Object.assign(outcomes, { [name]: 'failed' }),
    );
  const early = [ask('a'), ask('b')];
  await Bun.sleep(0);
  const late = [ask('c'), ask('d')];
  running[0].reject(new Error('EIO'));
  await Promise.all([...early, Bun.sleep(1)]);
  expect(outcomes).toEqual({ a: 'failed', b: 'failed' });
  running[1].resolve();
  await Promise.all(late);
  expect([running.length, outcomes.c, outcomes.d]).toEqual([2, 'durable', 'durable']);
});
