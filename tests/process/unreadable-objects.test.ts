import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { download, problem, statusOf } from '../support/client.ts';
import { newContainer, startAzurite } from '../support/daemons.ts';
import { keyOf } from '../support/damage.ts';
import { startFaultProxy } from '../support/http-proxy.ts';
import { photo } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { CLEAN, check, cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newBucket, newInstallation, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { storesFile } from '../support/stores.ts';

/** Reading this file from its start gives a real EIO. */
const UNREADABLE = '/proc/self/mem';
const onLinux = test.skipIf(!existsSync(UNREADABLE));

function makeUnreadable({ env }, key) {
  const path = join(env.LOCAL_STORAGE_PATH, 'blobs', key);
  rmSync(path);
  symlinkSync(UNREADABLE, path);
}

const verdicts = async ({ app }) =>
  Array.fromAsync(app.core.ledger.scan({ deep: true }), ({ verdict }) => verdict);

onLinux('an object that gives EIO is a damaged copy, which a backup or another upload repairs', async () => {
  await using service = await startService(await newInstallation(SQLITE_LOCAL));
  const admin = await service.person();
  const [a, b] = [await admin.upload('a', 'first'), await admin.upload('b', 'second')];
  const backup = scratchFolder();
  await cli(service.env, ['backup', backup]);
  await admin.upload('c', 'third');
  for (const asset of [a, b]) makeUnreadable(service, await keyOf(service, asset));
  await problem(fetch(a.url), 500, 'object_corrupt');

  const partial = scratchFolder();
  expect(await cli(service.env, ['backup', partial])).toMatchObject({
    code: 1,
    err: expect.stringContaining('EIO'),
  });
  expect([
    ...new Bun.Glob(`**/${Bun.CryptoHasher.hash('sha256', 'third', 'hex')}`).scanSync(partial),
  ]).toHaveLength(1);

  await admin.upload('a again', 'first');
  expect(String(await download(a.url))).toBe('first');
  expect(await check(service, '--deep')).toMatchObject({ code: 1, corrupt: [{ assets: [{ id: b.id }] }] });
  expect(await check(service, '--backup', backup)).toEqual(CLEAN);
  expect(String(await download(b.url))).toBe('second');
});

onLinux('a replica stands in for an object that gives EIO, and the scrub replaces it', async () => {
  const STORES_FILE = storesFile({
    default: { replicas: ['copy'], waitForReplica: true },
    copy: { paths: [scratchFolder()] },
  });
  await using service = await startService(await newInstallation(SQLITE_LOCAL, { STORES_FILE }));
  const admin = await service.person();
  const bytes = await photo();
  const image = await admin.upload('a.jpg', bytes);
  const copies = await service.db
    .selectFrom('blobLocations')
    .select('key')
    .where('store', '=', 'default')
    .execute();
  for (const { key } of copies) makeUnreadable(service, key);
  expect(await download(image.original.url)).toEqual(bytes);
  expect(await statusOf(`${image.url}&w=400`)).toBe(200);
  await service.app.checker.scrubIfDue(new AbortController().signal);
  expect(await verdicts(service)).toEqual(Array(copies.length * 2).fill('sound'));
});

onLinux('a disk that fails every read is unavailable, and no copy is recorded as damaged', async () => {
  await using service = await startService(await newInstallation(SQLITE_LOCAL));
  const admin = await service.person();
  const asset = await admin.upload('a', 'first');
  for (const key of [await keyOf(service, asset), '.stowage-marker']) makeUnreadable(service, key);
  await expect(
    service.app.core.ledger.examine(admin.actor.organisationId, [asset.original.sha256]),
  ).rejects.toMatchObject({ code: 'storage_unavailable' });
  expect(await service.db.selectFrom('blobLocations').select('damage').execute()).toEqual([{ damage: null }]);
});

test("a volume's own folders are neither checked nor removed", async () => {
  await using service = await startService(await newInstallation(SQLITE_LOCAL));
  const folders = ['lost+found', 'System Volume Information', '.Trash-1000', 'abc/@eaDir'].map((name) =>
    join(service.env.LOCAL_STORAGE_PATH, 'blobs', name),
  );
  for (const folder of folders) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, '#12'), 'recovered');
  }
  expect(await check(service, '--remove-strays')).toEqual(CLEAN);
  for (const folder of folders) expect(existsSync(join(folder, '#12'))).toBe(true);
});

async function expectResumedReads(proxy, settings) {
  for (const encryption of [{}, { ENCRYPTION_KEY: randomBytes(32).toString('base64') }]) {
    await using service = await startService(
      await newInstallation(SQLITE_LOCAL, { ...(await settings()), ...encryption }),
    );
    const bytes = randomBytes(900_000);
    const asset = await (await service.person()).upload('a.bin', bytes);
    const location = await service.db.selectFrom('blobLocations').selectAll().executeTakeFirstOrThrow();
    const isRead = (line) => line.startsWith('GET') && decodeURIComponent(line).includes(location.key);
    for (const how of ['reset', 'close']) {
      // Every response is cut, so starting again from the first byte would never finish.
      proxy.fault = (line) => isRead(line) && { cutAfter: 400_000, how };
      proxy.cuts = 0;
      expect(await verdicts(service)).toEqual(['sound']);
      expect(proxy.cuts).toBeGreaterThan(1);
      expect((await buffer(service.app.core.ledger.readAt(location))).equals(bytes)).toBe(true);
      const part = await fetch(asset.url, { headers: { range: 'bytes=70001-800000' } });
      expect(bytes.subarray(70_001, 800_001).equals(await part.bytes())).toBe(true);

      proxy.cuts = 0;
      proxy.fault = (line) => /list-type|comp=list/.test(line) && proxy.cuts === 0 && { cutAfter: 500, how };
      expect([await verdicts(service), proxy.cuts]).toEqual([['sound'], 1]);
    }
    proxy.fault = (line) => isRead(line) && { cutAfter: 20 };
    await expect(verdicts(service)).rejects.toMatchObject({ code: 'storage_unavailable' });
    proxy.fault = () => undefined;
  }
}

test.skipIf(lacks('s3'))('a read from S3 resumes after the connection breaks', async () => {
  using proxy = await startFaultProxy(process.env.TEST_S3_ENDPOINT);
  await expectResumedReads(proxy, async () => ({ ...(await newBucket()), S3_ENDPOINT: proxy.url }));
});

test('a read from Azure resumes after the connection breaks', async () => {
  await using azurite = await startAzurite();
  using proxy = await startFaultProxy(azurite.url);
  await expectResumedReads(proxy, () =>
    newContainer(azurite.connectionString.replace(azurite.url, proxy.url)),
  );
});
