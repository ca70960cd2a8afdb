import { Database } from 'bun:sqlite';
import { expect, test } from 'bun:test';
import sharp from 'sharp';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { openDatabase, outsideTransaction } from '../../src/features/_core/database/index.ts';
import { download, problem } from '../support/client.ts';
import { quietLog, useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const red = sharp({ create: { width: 50, height: 50, channels: 3, background: 'red' } });
const service = useService(SQLITE_LOCAL, { DATABASE_TIMEOUT_SECONDS: '2' });

/** This connection shares the service's thread, so a writer that blocked the thread would never get the lock. */
async function holdWriteLock() {
  const other = new Database(loadConfig(service.env).database.path);
  await eventually(() => other.run('begin immediate'));
  return { [Symbol.dispose]: () => other.close() };
}

const rename = (db, name) =>
  db
    .updateTable('organisations')
    .set({ name })
    .where('id', '=', service.admin.actor.organisationId)
    .execute();

test('while writers wait for another connection, reads and downloads go on', async () => {
  const asset = await service.admin.upload('a.txt', 'content');
  const image = await service.admin.upload('a.png', await red.png().toBuffer(), { isPublic: true });
  const unusedKey = await service.person({ organisation: service.admin.organisation });
  const config = { ...loadConfig(service.env).database, timeoutMs: 60_000 };
  let settled = 0;
  let writes;
  let ownWrite;
  let database;
  {
    using _lock = await holdWriteLock();
    database = await openDatabase(config, quietLog);
    writes = [
      rename(database.queries, 'one'),
      database.transact((trx) => rename(trx, 'two')),
      database.transact((trx) => rename(trx, 'three'), undefined, 'small'),
    ].map((write) => write.finally(() => settled++));
    expect(await database.queries.selectFrom('assets').select('id').execute()).toHaveLength(2);
    await database.snapshot((trx) => trx.selectFrom('assets').select('id').execute());

    let hasOwnWriteEnded = false;
    // This one may reach the service's short limit later on, while the image is scaled.
    ownWrite = Promise.allSettled([rename(service.db, 'four')]).then(() => (hasOwnWriteEnded = true));
    expect(String(await download(asset.url))).toBe('content');
    expect((await unusedKey.get(`/api/assets/${asset.id}`)).name).toBe('a.txt');
    expect(hasOwnWriteEnded).toBe(false);
    expect((await sharp(await download(`${image.url}?w=32`)).metadata()).width).toBe(32);
    expect(settled).toBe(0);
  }
  expect((await Promise.all(writes)).map(([result]) => result.numUpdatedRows)).toEqual([1n, 1n, 1n]);
  await ownWrite;
  await database.close();
});

test('a write that waits past the limit gets 503 with the cause, and the next one works', async () => {
  {
    using _lock = await holdWriteLock();
    const responses = await Promise.all(['b', 'c', 'd'].map((name) => service.admin.tryUpload(name, name)));
    for (const response of responses) {
      expect(response.headers.get('retry-after')).toBe('5');
      expect((await problem(response, 503, 'database_unavailable')).detail).toContain(
        'write lock for more than 2 s',
      );
    }
  }
  expect(String(await download((await service.admin.upload('e', 'e')).url))).toBe('e');
});

test('using the database from inside a transaction throws, and undoes the transaction', async () => {
  const { queries, transact, snapshot } = service.app.core.database;
  const read = () => queries.selectFrom('organisations').select('name').execute();
  const before = await read();
  for (const size of [undefined, 'small']) {
    for (const nested of [
      read,
      () => transact(async () => {}),
      () => transact(async () => {}, undefined, 'small'),
    ]) {
      const outer = transact((trx) => rename(trx, 'undone').then(nested), undefined, size);
      await expect(outer).rejects.toThrow('inside a SQLite transaction');
    }
  }
  await expect(snapshot(read)).rejects.toThrow('inside a SQLite transaction');
  expect(await read()).toEqual(before);
});

test('background work that a transaction starts runs after it', async () => {
  const { queries, transact } = service.app.core.database;
  const read = () => queries.selectFrom('organisations').select('name').execute();
  const ended = Promise.withResolvers();
  const reads = [];
  await transact(async (trx) => {
    reads.push(outsideTransaction(read), ended.promise.then(read));
    await rename(trx, 'committed');
  });
  ended.resolve();
  expect(await Promise.all(reads)).toEqual([[{ name: 'committed' }], [{ name: 'committed' }]]);
});
