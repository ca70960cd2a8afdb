// Another organisation's longest wait during each bulk operation, on SQLite and local disk.
// BENCH_FILES sets the number of files. They are written straight to the database, each with a blob
// and a location of its own, but without bytes. The first 1,000 share one real blob, for the ZIP.
import { expect } from 'bun:test';
import { readFileSync } from 'node:fs';
import { sql } from 'kysely';
import { countRows } from '../../src/features/_core/database/index.ts';
import { download, json } from '../support/client.ts';
import { cli, spawnService } from '../support/process.ts';
import { insertAll, seedDocuments, seedFiles } from '../support/seed.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';
import { median, printHead, printRow, secondsOf } from './measure.ts';

const FILES = Number(process.env.BENCH_FILES ?? 50_000);
const SELECTED = Math.min(1000, FILES);
const DOCUMENTS = Math.min(5000, FILES);
const PROBE_GAP_MS = 5;
const count = (number) => number.toLocaleString('en');

/** Half of the files lie in one folder, and the rest in 100 folders inside it. */
async function seed(db, person, total, columns = {}) {
  const template = await person.upload('template', crypto.randomUUID());
  const { blobId } = await db
    .selectFrom('assets')
    .select('blobId')
    .where('id', '=', template.id)
    .executeTakeFirst();
  const blob = await db.selectFrom('blobs').selectAll().where('id', '=', blobId).executeTakeFirst();
  const location = await db
    .selectFrom('blobLocations')
    .selectAll()
    .where('blobId', '=', blobId)
    .executeTakeFirst();
  const blobs = Array.from({ length: total - SELECTED }, () => {
    const id = Bun.randomUUIDv7();
    return { ...blob, id, sha256: Bun.SHA256.hash(id, 'hex') };
  });
  const locations = blobs.map(({ id, sha256 }) => ({
    ...location,
    id,
    blobId: id,
    key: location.key.slice(0, -12) + sha256.slice(0, 12),
  }));
  await db.transaction().execute(async (trx) => {
    await insertAll(trx, 'blobs', blobs);
    await insertAll(trx, 'blobLocations', locations);
  });
  const files = Array.from({ length: total }, (_, n) => ({
    ...columns,
    path: `big/${n % 2 ? `${n % 200}/` : ''}photo ${(n * 7919) % 1e6} ${n}.jpg`,
    blobId: blobs[n - SELECTED]?.id ?? blobId,
  }));
  const ids = await seedFiles(db, template, files);
  // Or the service's next commit would be the one to copy all this from the log.
  await sql`pragma wal_checkpoint(truncate)`.execute(db);
  return ids;
}

/** The processor time that a process's main thread has had, in milliseconds. */
const processorMs = (pid) => Number(readFileSync(`/proc/${pid}/schedstat`, 'utf8').split(' ')[0]) / 1e6;

/** Gives a function that prints how long `probe` had to wait while some work ran. */
function watcher(pid, probe) {
  return async (name, work) => {
    const [waits, busy] = [[], []];
    let isOver = false;
    const probing = (async () => {
      while (!isOver) {
        const before = processorMs(pid);
        waits.push(1000 * (await secondsOf(probe)));
        busy.push(processorMs(pid) - before);
        await Bun.sleep(PROBE_GAP_MS);
      }
    })();
    const seconds = await secondsOf(work).finally(() => {
      isOver = true;
    });
    await probing;
    const figures = [median(waits), Math.max(...waits), Math.max(...busy)];
    printRow(name, seconds.toFixed(1), ...figures.map((ms) => ms.toFixed(0)));
  };
}

export async function run() {
  await using service = await spawnService(await newInstallation(SQLITE_LOCAL));
  const { db, env } = service;
  const [me, other] = [await service.person(), await service.person()];
  const theirs = await other.upload('a.txt', 'theirs');
  const during = watcher(service.child.pid, async () =>
    expect(await download(`${service.url}/api/assets/${theirs.id}/content`, other)).toHaveLength(6),
  );
  // No client would wait for minutes without a byte, unless it is told to.
  const call = (method, path, body) =>
    fetch(service.url + path, {
      method,
      body: body && JSON.stringify(body),
      headers: { ...me.headers, ...(body && { 'content-type': 'application/json' }) },
      timeout: false,
    });
  const has = async (query) => (await query.select(sql`1`.as('one')).limit(1).execute()).length > 0;
  const ownedBy = ({ actor }) => db.selectFrom('assets').where('ownerId', '=', actor.userId);
  const jobsDone = async () => {
    while (await has(db.selectFrom('jobs'))) await Bun.sleep(100);
  };
  const ids = (await seed(db, me, FILES)).slice(0, SELECTED);

  printHead(
    `Another organisation's download during work on ${count(FILES)} files`,
    ...['Operation', 'Seconds', 'Median wait, ms', 'Longest wait, ms', 'Most processor time in one wait, ms'],
  );
  await during('Nothing', () => Bun.sleep(1000));
  for (const request of [
    { action: 'tag', tags: ['summer'] },
    { action: 'publish' },
    { action: 'move', path: 'big/chosen' },
    { action: 'trash' },
    { action: 'restore' },
  ])
    await during(`\`${request.action}\` on ${count(SELECTED)} files`, async () =>
      expect((await json(call('POST', '/api/assets/bulk', { ids, ...request }))).done).toEqual(ids),
    );
  await during(`A ZIP of ${count(SELECTED)} files`, async () => {
    const response = await call('POST', '/api/assets/zip', { ids });
    expect([response.status, (await response.bytes()).length > 36 * SELECTED]).toEqual([200, true]);
  });
  for (const [name, query, found] of [
    ['Sorting a search by name', 'q=photo&sort=name', 50],
    ['Sorting the library by size', 'sort=size', 50],
    ['A filter that no file passes', 'type=video', 0],
  ])
    await during(name, async () => expect((await me.get(`/api/assets?${query}`)).items).toHaveLength(found));
  await during('The status totals', async () =>
    expect((await me.get('/api/status')).usage.at(-1).files).toBe(FILES + 1),
  );
  await during('Making the bucket private', () => me.patch('/api/buckets/default', { isPublic: false }));
  await during('Moving a folder', async () =>
    expect((await json(call('POST', '/api/folders/move', { path: 'big', to: 'moved' }))).files).toBe(FILES),
  );
  const deleteFolder = () => json(call('DELETE', '/api/folders?path=moved'), 204);
  await during('Deleting a folder', deleteFolder);
  await during('Restoring a folder', async () =>
    expect((await json(call('POST', '/api/folders/restore', { path: 'moved' }))).files).toBe(FILES),
  );
  await deleteFolder();
  await during('Emptying the trash, and deleting the bytes', async () => {
    await json(call('DELETE', '/api/trash'), 204);
    await jobsDone();
  });
  expect(await countRows(ownedBy(me))).toBe(1);

  const deeds = await me.create('/api/packages', { name: 'Deeds' });
  await seedDocuments(db, me.actor, deeds.id, await seed(db, me, DOCUMENTS, { isForRecord: true }));
  await during(`Reading a package of ${count(DOCUMENTS)} files`, async () =>
    expect((await me.get(`/api/packages/${deeds.id}`)).documents).toHaveLength(DOCUMENTS),
  );
  await during(`Deleting a package of ${count(DOCUMENTS)} files`, async () => {
    await json(call('DELETE', `/api/packages/${deeds.id}`), 204);
    await jobsDone();
  });
  expect(await countRows(ownedBy(me))).toBe(2);

  const leaver = await service.person({ role: 'member', organisation: me.organisation });
  await seed(db, leaver, FILES);
  await during('Removing an account', async () => {
    await json(call('DELETE', `/api/users/${leaver.actor.userId}`), 204);
    await jobsDone();
  });
  expect(await has(ownedBy(leaver))).toBe(false);

  await during('Removing the organisation with its audit log, by command', async () => {
    expect(await cli(env, ['organisations', 'remove', me.organisation, '--yes'])).toMatchObject({ code: 0 });
    await jobsDone();
  });
}
