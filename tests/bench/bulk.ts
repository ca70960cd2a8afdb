// Another organisation's longest wait during each bulk operation, on SQLite and local disk.
// BENCH_ONLY selects operations by a part of their names, as in BENCH_ONLY=trash,package.
// BENCH_FILES sets the number of files. They are written straight to the database, each with a blob
// and a location of its own, but without bytes. The first 1,000 share one real blob, for the ZIP.
import { expect } from 'bun:test';
import { readFileSync } from 'node:fs';
import { sql } from 'kysely';
import { countRows } from '../../src/features/_core/database/index.ts';
import { download, json } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { cli, spawnService } from '../support/process.ts';
import { insertAll, seedDocuments, seedFiles, seedFolders } from '../support/seed.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';
import { median, printHead, printRow, secondsOf } from './measure.ts';

const FILES = Number(process.env.BENCH_FILES ?? 50_000);
const SELECTED = Math.min(1000, FILES);
const DOCUMENTS = Math.min(5000, FILES);
const GALLERY = 150;
const WANTED = (process.env.BENCH_ONLY ?? '').toLowerCase().split(',');
const PROBE_GAP_MS = 5;
const count = (number) => number.toLocaleString('en');

/** Half of the files lie in one folder, and the rest in 100 folders inside it. */
async function seed(db, person, total, columns = {}, folder = 'big') {
  const template = await person.upload(`${folder} template`, crypto.randomUUID());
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
    path: `${folder}/${n % 2 ? `${n % 200}/` : ''}photo ${(n * 7919) % 1e6} ${n}.jpg`,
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
  const measure = watcher(service.child.pid, async () =>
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

  const once = (create) => {
    let result;
    return () => (result ??= create());
  };
  const library = once(async () => (await seed(db, me, FILES)).slice(0, SELECTED));
  let measured = 0;
  /** Measures `work` if its name is selected. `prepare` runs first, unmeasured, and its result is passed on. */
  const during = async (name, work, prepare = library) => {
    if (!WANTED.some((part) => name.toLowerCase().includes(part.trim()))) return;
    const prepared = await prepare();
    await measure(name, () => work(prepared));
    measured++;
  };

  printHead(
    `Another organisation's download during work on ${count(FILES)} files`,
    ...['Operation', 'Seconds', 'Median wait, ms', 'Longest wait, ms', 'Most processor time in one wait, ms'],
  );
  await during('Nothing', () => Bun.sleep(1000));
  const bulk = async (ids, request) =>
    expect((await json(call('POST', '/api/assets/bulk', { ids, ...request }))).done).toEqual(ids);
  const onSelected = (action) => `\`${action}\` on ${count(SELECTED)} files`;
  for (const request of [
    { action: 'tag', tags: ['summer'] },
    { action: 'publish' },
    { action: 'move', path: 'big/chosen' },
  ])
    await during(onSelected(request.action), (ids) => bulk(ids, request));
  // These two are selected together, so that the files are back for the operations that follow.
  await during(`\`trash\` and ${onSelected('restore')}`, async (ids) => {
    await bulk(ids, { action: 'trash' });
    await bulk(ids, { action: 'restore' });
  });
  await during(`A ZIP of ${count(SELECTED)} files`, async (ids) => {
    const response = await call('POST', '/api/assets/zip', { ids });
    expect([response.status, (await response.bytes()).length > 36 * SELECTED]).toEqual([200, true]);
  });
  for (const [name, query, found] of [
    ['Sorting a search by name', 'q=photo&sort=name', 50],
    ['Sorting the library by size', 'sort=size', 50],
    ['A filter that no file passes', 'type=video', 0],
    ['A filter within one large folder', 'path=big&type=document&from=2999-01-01&sort=name', 0],
  ])
    await during(name, async () => expect((await me.get(`/api/assets?${query}`)).items).toHaveLength(found));
  await during('The status totals', async () =>
    expect((await me.get('/api/status')).usage.at(-1).files).toBe(FILES + 1),
  );
  await during("An account's quota", async () => expect((await me.get('/api/usage')).files).toBe(FILES + 1));
  await during('Making the bucket private', () => me.patch('/api/buckets/default', { isPublic: false }));

  let folder = 'big';
  await during('Moving a folder', async () => {
    expect((await json(call('POST', '/api/folders/move', { path: folder, to: 'moved' }))).files).toBe(FILES);
    folder = 'moved';
  });
  const deleteFolder = once(() => json(call('DELETE', `/api/folders?path=${folder}`), 204));
  await during('Deleting a folder', deleteFolder);
  await during(
    'Restoring a folder',
    async () =>
      expect((await json(call('POST', '/api/folders/restore', { path: folder }))).files).toBe(FILES),
    () => library().then(deleteFolder),
  );
  await during(
    'Emptying the trash, and deleting the bytes',
    async () => {
      await json(call('DELETE', '/api/trash'), 204);
      await jobsDone();
      expect(await has(ownedBy(me).where('folder', '<>', ''))).toBe(false);
    },
    async () => {
      await library();
      await db.updateTable('assets').set({ trashedAt: new Date() }).where('folder', '<>', '').execute();
      await db.deleteFrom('folders').execute();
      await sql`pragma wal_checkpoint(truncate)`.execute(db);
    },
  );

  const newMember = () => service.person({ role: 'member', organisation: me.organisation });
  const deeds = once(async () => {
    const owner = await newMember();
    const { id } = await me.create('/api/packages', { name: 'Deeds' });
    await seedDocuments(db, me.actor, id, await seed(db, owner, DOCUMENTS, { isForRecord: true }, 'deeds'));
    return { id, owner };
  });
  await during(
    `Reading a package of ${count(DOCUMENTS)} files`,
    async ({ id }) => expect((await me.get(`/api/packages/${id}`)).documents).toHaveLength(DOCUMENTS),
    deeds,
  );
  await during(
    `Deleting a package of ${count(DOCUMENTS)} files`,
    async ({ id, owner }) => {
      await json(call('DELETE', `/api/packages/${id}`), 204);
      await jobsDone();
      expect(await countRows(ownedBy(owner))).toBe(1);
    },
    deeds,
  );
  const seedImages = async (name, total) =>
    seedFiles(
      db,
      await me.upload(`${name}.jpg`, await photo()),
      Array.from({ length: total }, (_, n) => `${name}/${n}.jpg`),
    );
  await during(
    `Attaching ${count(SELECTED)} files, and publishing them`,
    async (assetIds) =>
      expect(
        (await json(call('PUT', '/api/attachments/article/1/service_gallery', { assetIds }))).items,
      ).toHaveLength(SELECTED),
    () => seedImages('attached', SELECTED),
  );
  await during(
    `Publishing a product with ${GALLERY} images`,
    async (id) =>
      expect((await me.patch(`/api/products/${id}`, { published: true })).images).toHaveLength(GALLERY),
    async () => {
      const { id: productId } = await me.create('/api/products', { name: 'Mug' });
      const { organisationId } = me.actor;
      const rows = (await seedImages('gallery', GALLERY)).map((assetId, sortOrder) => ({
        id: Bun.randomUUIDv7(),
        organisationId,
        productId,
        assetId,
        sortOrder,
        alt: '',
      }));
      await insertAll(db, 'productImages', rows);
      return productId;
    },
  );
  await during(
    `Deleting a bucket with ${count(FILES)} empty folders`,
    async (id) => expect((await call('DELETE', `/api/buckets/${id}`)).ok).toBe(true),
    async () => {
      const { id: bucketId } = await me.create('/api/buckets', { name: 'hollow' });
      const paths = Array.from({ length: FILES }, (_, n) => ({ path: `${n}/` }));
      await db
        .transaction()
        .execute((trx) => seedFolders(trx, { ...me.actor, ownerId: me.actor.userId, bucketId }, paths));
      await sql`pragma wal_checkpoint(truncate)`.execute(db);
      return bucketId;
    },
  );
  await during(
    'Removing an account',
    async (leaver) => {
      await json(call('DELETE', `/api/users/${leaver.actor.userId}`), 204);
      await jobsDone();
      expect(await has(ownedBy(leaver))).toBe(false);
    },
    async () => {
      const leaver = await newMember();
      await seed(db, leaver, FILES, {}, 'leaver');
      return leaver;
    },
  );
  await during('Removing the organisation with its audit log, by command', async () => {
    expect(await cli(env, ['organisations', 'remove', me.organisation, '--yes'])).toMatchObject({ code: 0 });
    await jobsDone();
  });
  if (measured === 0) throw new Error(`No operation's name contains "${process.env.BENCH_ONLY}".`);
}
