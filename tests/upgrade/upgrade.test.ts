// What the first release stored, and programs written for it, must work with the current code.
import { beforeAll, describe, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { bearer, tryToken } from '../support/apps.ts';
import { download, json, PASSWORD, signIn, statusOf } from '../support/client.ts';
import { complete, sha256 } from '../support/direct.ts';
import { photo, shapeOf } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { inByteOrder } from '../support/objects.ts';
import { s3ApiSettings, s3Clients } from '../support/s3-api.ts';
import { newInstallation, POSTGRES_S3, SQLITE_LOCAL, scratchFolder, unmigrated } from '../support/stacks.ts';
import { ADMIN, fill, OTHER_ADMIN, SHARE_PASSWORD, sendTusChunk, TUS } from './fill.ts';
import { current, loadRelease } from './release.ts';

/** The first run on a machine installs and builds the release. Later runs find it in the cache. */
const BUILD_TIMEOUT_MS = 600_000;
const ENCRYPTED = { ENCRYPTION_KEY: randomBytes(32).toString('base64') };
const CHANGED_BY_READING = ['downloadCount', 'lastAccessedAt', 'downloads'];

/** Drops what changes by itself: counts of reads, and the signatures of URLs, which are tested by using them. */
const stable = (body) =>
  JSON.parse(JSON.stringify(body).replace(/\?expires=[^"]+/g, ''), (key, value) =>
    CHANGED_BY_READING.includes(key) ? undefined : value,
  );

/** The release listed folders in byte order, which it never promised. They now sort naturally. */
const comparable = (path, body) =>
  path.startsWith('/api/folders')
    ? Object.fromEntries(body.items.map((folder) => [folder.path, folder]))
    : stable(body);

async function expectSameContent(url, before) {
  // A response may gain fields, but none may go or change.
  for (const { person, path, body } of before.views)
    expect(comparable(path, await person.get(path)), path).toMatchObject(comparable(path, body));
  for (const [link, hash] of before.files) expect(sha256(await download(link)), link).toBe(hash);
  for (const link of before.transforms) expect(await shapeOf(await download(link))).toEndWith(' 50x70');
  expect(String(await download(before.product.url))).toContain('A mug');

  const openShare = (password) =>
    fetch(before.share.url, { method: 'POST', body: new URLSearchParams({ password }) });
  expect(await (await openShare(SHARE_PASSWORD)).text()).toBe('second draft');
  expect(await (await openShare('wrong')).text()).not.toContain('second draft');

  await (await signIn(url, ADMIN)).get('/api/keys');
  await bearer(url, (await json(tryToken(url, before.app.app))).access_token).get('/api/assets');
  expect(await statusOf(before.invitation.url)).toBe(200);

  const restored = await json(before.admin.send('POST', `/api/assets/${before.trashed.id}/restore`));
  expect(String(await download(restored.url))).toBe('in the trash');
}

async function expectUploadsResume({ admin, unfinished: { bytes, location, presigned } }) {
  const offset = Number((await admin.send('HEAD', location, undefined, TUS)).headers.get('upload-offset'));
  expect(offset).toBe(1200);
  const last = await sendTusChunk(admin, location, offset, bytes.subarray(offset));
  const resumed = await admin.get(`/api/assets/${last.headers.get('asset-id')}`);
  const completed = await json(complete(admin, presigned.key), 201);
  for (const asset of [resumed, completed]) expect(await download(asset.url)).toEqual(bytes);
}

async function expectClientWorks({ createClient, imageUrl, StowageError }, url, before) {
  const stowage = createClient({ url, key: before.admin.key });
  const image = await stowage.upload(await photo(), { filename: 'new.jpg', path: 'New/', isPublic: true });
  expect(await shapeOf(await download(imageUrl(image, { w: 100 })))).toStartWith('webp ');
  expect(await stowage.assets.update(image.id, { title: 'New' })).toMatchObject({ title: 'New' });
  expect((await stowage.assets.stat('New/new.jpg')).id).toBe(image.id);
  const all = await Array.fromAsync(stowage.assets.all({ limit: 3 }));
  expect(all.map(({ id }) => id)).toContain(before.notes.id);
  expect(await stowage.assets.versions(before.notes.id)).toHaveLength(1);

  // Past 8 MiB, the client uses tus with a local store and presigned parts with S3.
  const bytes = randomBytes(8 * 2 ** 20 + 1);
  const large = await stowage.upload(bytes, { filename: 'large.bin', retryFor: 0 });
  const copy = await stowage.assets.copy(large.id, 'copy.bin');
  expect(sha256(await download((await stowage.assets.sign(copy.id)).url))).toBe(sha256(bytes));
  expect(await statusOf((await stowage.assets.share(copy.id)).url)).toBe(200);
  await stowage.assets.delete(copy.id, { permanent: true });
  const refusal = await stowage.assets.get(copy.id).catch((error) => error);
  expect(refusal).toBeInstanceOf(StowageError);
  expect([refusal.status, refusal.code]).toEqual([404, 'asset_not_found']);

  await stowage.products.addImage(before.product.id, { assetId: image.id });
  expect((await stowage.products.get(before.product.id)).images).toHaveLength(2);
  const record = { objectType: 'article', objectId: 2, tag: 'cover' };
  await stowage.attachments.replace(record, [image.id]);
  expect(await stowage.attachments.list(record)).toMatchObject([{ id: image.id }]);

  const { clientId, clientSecret } = before.app.app;
  const app = createClient({ url, clientId, clientSecret });
  const endUser = createClient({ url, token: (await app.createUserToken({ folder: 'users/8/' })).token });
  expect((await endUser.upload(new File(['hello'], 'a.txt'))).path).toBe('users/8/a.txt');
  expect((await endUser.limits()).refusal).toBeNull();
  expect((await stowage.usage()).usedBytes).toBeGreaterThan(bytes.length);
}

async function expectFilesAreObjects(env, { admin }) {
  const [accessKey, secret] = (await current.run(env, ['keys', 'create', ADMIN, '--s3'])).split(' ');
  const { sdk } = s3Clients({ accessKey, secret, endpoint: `http://127.0.0.1:${env.S3_API_PORT}` });
  const files = (await admin.assets()).filter(({ bucket }) => bucket === 'default');
  const { Contents } = await sdk.listObjectsV2({ Bucket: 'default' });
  expect(Contents.map(({ Key }) => Key)).toEqual(inByteOrder(files.map(({ path }) => path)));
  for (const { path, original } of files) {
    const { Body } = await sdk.getObject({ Bucket: 'default', Key: path });
    expect(sha256(await Body.transformToByteArray()), path).toBe(original.sha256);
  }
}

async function expectCleanCheck(env) {
  const findings = JSON.parse(await current.run(env, ['check', '--deep', '--json']));
  expect(findings).toMatchObject({ missing: [], corrupt: [], strays: [] });
}

for (const [stack, settings] of [
  [SQLITE_LOCAL, {}],
  [SQLITE_LOCAL, ENCRYPTED],
  [POSTGRES_S3, ENCRYPTED],
]) {
  const title = `an installation of the first release on ${stack.name}${settings === ENCRYPTED ? ', encrypted' : ''}`;
  describe.skipIf(lacks('history', ...stack.needs))(title, () => {
    const backup = scratchFolder();
    let release, env, before;

    beforeAll(async () => {
      release = await loadRelease();
      env = await newInstallation(unmigrated(stack), { WEBHOOKS_ALLOW_PRIVATE: 'true', ...settings });
      const addAdmin = (email, organisation) =>
        release.run(
          env,
          ['users', 'add', email, '--admin', '--org', organisation, '--password-stdin'],
          PASSWORD,
        );
      await addAdmin(ADMIN, 'Büro');
      await using service = await release.serve(env);
      await addAdmin(OTHER_ADMIN, 'Other');
      before = await fill(service.url);
      await release.run(env, ['backup', backup]);
    }, BUILD_TIMEOUT_MS);

    test('is restored from its backup, with every file, account and link', async () => {
      // Links hold the address, so the restored service listens on the same port.
      const restored = await newInstallation(stack, { PORT: env.PORT, ...s3ApiSettings(), ...settings });
      await current.run(restored, ['restore', backup]);
      await using service = await current.serve(restored);
      await expectSameContent(service.url, before);
      await expectFilesAreObjects(restored, before);
    });

    test('opens in place, keeps its sessions, tokens and unfinished uploads, and serves the released client', async () => {
      const withS3 = { ...env, ...s3ApiSettings() };
      await using service = await current.serve(withS3);
      await expectSameContent(service.url, before);
      await expectFilesAreObjects(withS3, before);
      await before.admin.session.get('/api/keys');
      for (const holder of [before.app, before.endUser])
        expect(await holder.assets()).toContainEqual(expect.objectContaining({ path: 'users/7/mine.txt' }));
      await expectUploadsResume(before);
      await expectClientWorks(release.client, service.url, before);
      await expectCleanCheck(env);
    });

    test('goes on backing up into the folder that the release wrote', async () => {
      expect(await current.run(env, ['backup', backup])).toMatch(/Already there: [1-9]/);
    });
  });
}
