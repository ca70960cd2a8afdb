import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { backUp } from '../../src/features/backups/backup.ts';
import { BackupFolder } from '../../src/features/backups/folder.ts';
import { restore } from '../../src/features/backups/restore.ts';
import { clientOf, download, formOf, json, signIn, statusOf } from '../support/client.ts';
import { keyOf, tamper } from '../support/damage.ts';
import { sha256 } from '../support/direct.ts';
import { photo } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { CLEAN, check, cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newInstallation, POSTGRES_S3, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const UNWATCHED = { progress() {}, bad() {} };
const LISTS = [
  '/api/folders',
  '/api/assets?q=zoe',
  '/api/assets',
  '/api/products',
  '/api/attachments/user/1',
  '/api/attachment-tags',
  '/api/packages',
];

/** What a client sees, without the parts of URLs that depend on the address, the secret and the time. */
async function viewOf(client) {
  const seen = JSON.stringify(await Promise.all(LISTS.map((path) => client.get(path))));
  return JSON.parse(seen.replace(/http:\/\/[^/]+/g, '').replace(/\?expires=[^"]+/g, ''));
}

async function fill(admin) {
  const image = await admin.upload('Zoë’s 写真.jpg', await photo(), { isPublic: true, path: 'a/b/' });
  await admin.patch(`/api/assets/${image.id}`, { focalPoint: { x: 0.25, y: 1 } });
  const product = await admin.create('/api/products', {
    name: 'Mug',
    sku: 'M-1',
    description: 'Two\nlines\u2028too',
    published: true,
  });
  await admin.create(`/api/products/${product.id}/images`, formOf('a.jpg', await photo()));
  await json(admin.send('PUT', '/api/attachment-tags/avatar', { types: ['image/jpeg'] }));
  await json(admin.send('PUT', '/api/attachments/user/1/avatar', { assetIds: [image.id] }));
  const pack = await admin.create('/api/packages', { name: 'Order', requirements: ['Quote'] });
  const { asset } = await admin.create(
    `/api/packages/${pack.id}/documents`,
    formOf('big.bin', randomBytes(6_000_000), { requirementId: pack.requirements[0].id }),
  );
  await admin.create(`/api/packages/${pack.id}/archives`);
  await admin.upload('empty', '');
  const crop = await admin.sign(image, { transform: { w: 50, h: 70 }, permanent: true });
  await json(admin.send('PUT', '/api/presets/banner', { transform: { w: 60, h: 20 } }));
  const { id } = await admin.upload('edited.jpg', await photo(), { isPublic: true });
  const edited = await json(admin.send('PUT', `/api/assets/${id}/edit`, { crop: '9,9,99,99', rotate: 90 }));
  const banner = await admin.sign(edited, { preset: 'banner', permanent: true });
  return [
    edited.url,
    banner.url,
    image.url,
    image.original.url,
    crop.url,
    (await admin.sign(asset, { expires: 3600 })).url,
  ];
}

for (const [from, to] of [
  [SQLITE_LOCAL, SQLITE_LOCAL],
  [SQLITE_LOCAL, POSTGRES_S3],
  [POSTGRES_S3, SQLITE_LOCAL],
]) {
  test.skipIf(lacks(...from.needs, ...to.needs))(
    `a backup of ${from.name} gives back every file, account and link on ${to.name}`,
    async () => {
      await using source = await startService(await newInstallation(from));
      const [admin, other] = [await source.person(), await source.person()];
      const links = await fill(admin);
      await other.upload('empty', '');
      const folder = scratchFolder();
      expect(await cli(source.env, ['backup', folder])).toMatchObject({ code: 0, err: '' });
      await admin.upload('later.txt', 'later');
      expect((await cli(source.env, ['backup', folder])).out).toStartWith('Blobs copied: 1 (5 bytes)');

      const env = await newInstallation(to);
      expect(await cli(env, ['restore', folder])).toMatchObject({ code: 0, err: '' });
      await using target = await startService(env);
      for (const person of [admin, other])
        expect(await viewOf(clientOf(target.url, person.headers))).toEqual(await viewOf(person));
      for (const link of links)
        expect(sha256(await download(link.replace(source.url, target.url))), link).toBe(
          sha256(await download(link)),
        );
      await (await signIn(target.url, admin.email)).upload('new.txt', 'new');
      expect([await target.app.accounts.setupLink(), await check(target, '--deep')]).toEqual([
        undefined,
        CLEAN,
      ]);
      expect(await cli(env, ['restore', folder])).toMatchObject({
        code: 1,
        err: expect.stringContaining('needs an empty installation'),
      });
    },
  );
}

test('a backup holds the files that were deleted while it ran, and spans many pages of rows', async () => {
  let whileCopying = async () => {};
  const storage = (real) =>
    Object.assign(Object.create(real), {
      get: (key) => (key.startsWith('.') ? real.get(key) : whileCopying().then(() => real.get(key))),
    });
  await using source = await startService(await newInstallation(SQLITE_LOCAL), { storage });
  const admin = await source.person();
  const asset = await admin.upload('doomed.txt', 'doomed', { isPublic: true });
  const names = Array.from({ length: 400 }, (_, n) => `${n}`);
  for (const name of ['a', 'b', 'c']) await admin.create('/api/packages', { name, requirements: names });
  whileCopying = async () => {
    await admin.purge(asset);
    await source.app.maintenance.sweep(0);
  };
  const folder = scratchFolder();
  expect(
    await backUp(source.app.core, new BackupFolder(folder, source.app.core.keyring), UNWATCHED),
  ).toMatchObject({
    copied: 1,
    bad: 0,
  });
  await source.app.maintenance.sweep(0);
  expect(await source.settled()).toEqual([]);

  await using target = await startService(await newInstallation(SQLITE_LOCAL));
  await cli(target.env, ['restore', folder]);
  expect(String(await download(asset.url.replace(source.url, target.url)))).toBe('doomed');
  expect(await target.db.selectFrom('packageRequirements').select('id').execute()).toHaveLength(1200);
});

test('damage never replaces a good backup, and costs a restore only that file', async () => {
  await using source = await startService(await newInstallation(SQLITE_LOCAL));
  const admin = await source.person();
  const folder = scratchFolder();
  const early = await admin.upload('early', 'early', { isPublic: true });
  await cli(source.env, ['backup', folder]);
  const late = await admin.upload('late', 'late');
  for (const asset of [early, late])
    await tamper(source, await keyOf(source, asset), asset.name.toUpperCase());
  expect(await cli(source.env, ['backup', folder])).toMatchObject({
    code: 1,
    err: expect.stringContaining(late.original.sha256),
  });

  await using target = await startService(await newInstallation(SQLITE_LOCAL));
  expect((await cli(target.env, ['restore', folder])).code).toBe(1);
  expect(String(await download(early.url.replace(source.url, target.url)))).toBe('early');
  expect((await check(target)).missing).toMatchObject([{ assets: [{ path: 'late' }] }]);

  const file = Bun.file(join(folder, 'database.jsonl'));
  await Bun.write(file, (await file.text()).slice(0, -30));
  expect((await cli(await newInstallation(SQLITE_LOCAL), ['restore', folder])).err).toContain(
    'damaged or cut short',
  );
});

test('a restore that was cut off keeps the service from starting, and goes on when run again', async () => {
  await using source = await startService(await newInstallation(SQLITE_LOCAL));
  const [link] = await fill(await source.person());
  const folder = scratchFolder();
  await cli(source.env, ['backup', folder]);
  let writesLeft = 4;
  const storage = (real) =>
    Object.assign(Object.create(real), {
      put: (key, body) => (writesLeft-- > 0 ? real.put(key, body) : Promise.reject(new Error('cut off'))),
    });
  await using target = await startService(await newInstallation(SQLITE_LOCAL), { storage });
  await expect(
    restore(target.app.core, new BackupFolder(folder, target.app.core.keyring), UNWATCHED),
  ).rejects.toThrow('cut off');
  for (const command of ['serve', 'gc'])
    expect((await cli(target.env, [command])).err).toContain('restore has not finished');
  expect((await cli(target.env, ['restore', folder])).out).toContain('Already there: 3');
  expect([await statusOf(link.replace(source.url, target.url)), await check(target, '--deep')]).toEqual([
    200,
    CLEAN,
  ]);
});
