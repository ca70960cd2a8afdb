import { expect, setSystemTime, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { download, json, problem } from '../support/client.ts';
import { complete, presign, put, putParts, sha256, stage, tryPresign } from '../support/direct.ts';
import { photo, shapeOf } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { spawnService } from '../support/process.ts';
import { keysInStore, startService, useService } from '../support/service.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, SQLITE_S3, s3Client } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;

/** A storage wrapper whose reads of anything but the marker wait until the gate opens. */
function heldReads() {
  const gate = Promise.withResolvers();
  const storage = (real) =>
    Object.assign(Object.create(real), {
      get: (key) => (key.startsWith('.') ? real.get(key) : gate.promise.then(() => real.get(key))),
    });
  return { open: gate.resolve, storage };
}

onStacks('a presigned upload', (stack) => {
  const service = useService(stack);
  const onS3 = stack.needs.includes('s3');

  test('of a photo becomes WebP, whatever type was announced, and completes once', async () => {
    const bytes = await photo();
    const grant = await stage(service.admin, bytes, {
      filename: 'Zoë.txt',
      contentType: 'text/plain',
      sha256: sha256(bytes),
      path: 'direct/',
    });
    expect(grant.url).toStartWith(onS3 ? process.env.TEST_S3_ENDPOINT : service.url);
    expect(Date.parse(grant.expiresAt) - Date.now()).toBeWithin(280_000, 300_001);
    const asset = await json(complete(service.admin, grant.key, { isPublic: true }), 201);
    expect(asset).toMatchObject({
      path: 'direct/Zoë.txt',
      isPublic: true,
      original: { mimeType: 'image/jpeg' },
    });
    expect(await shapeOf(await download(asset.url))).toBe('webp 300x200');
    expect((await json(complete(service.admin, grant.key))).id).toBe(asset.id);
    await service.admin.purge(asset);
    await problem(complete(service.admin, grant.key), 410, 'asset_deleted');
    expect(await service.settled()).toEqual([]);
  });

  test.each([false, true])('of an empty file works, multipart: %p', async (multipart) => {
    const { key } = await stage(service.admin, Buffer.alloc(0), { multipart, contentType: '' });
    expect((await json(complete(service.admin, key), 201)).size).toBe(0);
  });

  test('is checked against limits and policy before any byte is sent', async () => {
    await problem(tryPresign(service.admin, { size: 6 * 2 ** 30, multipart: true }), 413, 'file_too_large');
    await problem(tryPresign(service.admin, { size: 1, filename: 'a.EXE' }), 415, 'extension_blocked');
    await problem(tryPresign(service.admin, { size: 1, bucket: 'none' }), 404, 'bucket_not_found');
    for (const wrong of [{ size: -1 }, { size: 1.5 }, { sha256: 'abc' }, { contentType: 'a\r\nb: c' }]) {
      expect(
        (await problem(tryPresign(service.admin, { size: 1, ...wrong }), 422, 'invalid_field')).field,
      ).toBe(Object.keys(wrong)[0]);
    }
  });

  test('has a URL bound to length and type', async () => {
    const grant = await presign(service.admin, { size: 4 });
    const refusals = [
      put(grant, 'abc'),
      put(grant, 'abcde'),
      put(grant, 'abcd', { 'Content-Type': 'text/html' }),
    ];
    expect((await Promise.all(refusals)).map(({ status }) => status)).toEqual(
      onS3 ? [403, 403, 403] : [422, 422, 403],
    );
    await problem(complete(service.admin, grant.key), 409, 'bytes_missing');
    await service.admin.delete(`/api/uploads/${grant.key}`);
  });

  test('has a URL that expires after five minutes, and can get a fresh one', async () => {
    setSystemTime(Date.now() - 302_000);
    const grant = await presign(service.admin, { size: 4 }).finally(() => setSystemTime());
    if (onS3) expect((await put(grant, 'abcd')).status).toBe(403);
    else await problem(put(grant, 'abcd'), 403, 'url_expired');
    expect(
      (await put(await json(service.admin.send('POST', `/api/uploads/${grant.key}/urls`)), 'abcd')).status,
    ).toBe(200);
    await json(complete(service.admin, grant.key), 201);
  });

  test('with the wrong hash is refused, and can be mended', async () => {
    const person = await service.person();
    const grant = await stage(person, Buffer.from('evil'), { sha256: sha256('good').toUpperCase() });
    await problem(complete(person, grant.key), 422, 'hash_mismatch');
    expect(await person.assets()).toEqual([]);
    await put(grant, 'good');
    expect(String(await download((await json(complete(person, grant.key), 201)).url))).toBe('good');
    await service.settled();
  });

  test("is its owner's alone, even against an admin", async () => {
    const owner = await service.person({ role: 'member', organisation: service.admin.organisation });
    const { key } = await stage(owner, Buffer.from('mine'));
    for (const call of [
      ['POST', '/complete', { key }],
      ['POST', '/complete', { key: '../x' }],
      ['GET', `/${key}/parts`],
      ['POST', `/${key}/urls`],
      ['DELETE', `/${key}`],
    ]) {
      await problem(service.admin.send(call[0], `/api/uploads${call[1]}`, call[2]), 404, 'upload_not_found');
    }
    await json(complete(owner, key), 201);
  });

  test('is not changed by a PUT replayed after completion, whose bytes are not forgotten', async () => {
    const grant = await stage(service.admin, Buffer.from('first'));
    const asset = await json(complete(service.admin, grant.key), 201);
    const before = await service.settled();
    expect((await put(grant, 'later')).status).toBe(onS3 ? 200 : 409);
    expect((await json(complete(service.admin, grant.key))).original.sha256).toBe(sha256('first'));
    expect(String(await download(asset.url))).toBe('first');
    await service.app.maintenance.sweep(900);
    expect(await service.settled()).toEqual(before);
  });

  test('in parts takes them in any order, lists them, and names one that is missing', async () => {
    const bytes = randomBytes(17 * MiB);
    const grant = await presign(service.admin, {
      size: bytes.length,
      multipart: true,
      sha256: sha256(bytes),
    });
    const path = `/api/uploads/${grant.key}`;
    await putParts({ ...grant, parts: [grant.parts[2], grant.parts[0]] }, bytes);
    expect((await put(grant.parts[1], 'short')).ok).toBe(false);
    expect((await service.admin.get(`${path}/parts`)).parts).toEqual([
      { number: 1, size: 8 * MiB },
      { number: 3, size: MiB },
    ]);
    expect((await problem(complete(service.admin, grant.key), 409, 'part_missing')).missing).toEqual([2]);
    await problem(service.admin.send('POST', `${path}/urls`, { numbers: [4] }), 422, 'invalid_field');
    await putParts(await json(service.admin.send('POST', `${path}/urls`, { numbers: [2, 3] })), bytes);
    expect(sha256(await download((await json(complete(service.admin, grant.key), 201)).url))).toBe(
      sha256(bytes),
    );
    await service.settled();
  });

  test('that is aborted, or abandoned for 24 hours, leaves nothing', async () => {
    const before = await service.settled();
    const [aborted, abandoned] = [
      await stage(service.admin, randomBytes(9 * MiB), { multipart: true }),
      await stage(service.admin, randomBytes(9)),
    ];
    await service.admin.delete(`/api/uploads/${aborted.key}`);
    await problem(complete(service.admin, aborted.key), 404, 'upload_not_found');
    await service.app.maintenance.sweep(900);
    expect(await keysInStore(service.env)).toHaveLength(before.length + 1);

    const past = new Date(Date.now() - 1);
    await service.db.updateTable('directUploads').set({ expiresAt: past }).execute();
    await service.db
      .updateTable('blobLocations')
      .set({ heldUntil: past })
      .where('heldUntil', 'is not', null)
      .execute();
    await problem(complete(service.admin, abandoned.key), 410, 'upload_expired');
    await service.app.maintenance.sweep(900, { thorough: false });
    expect(await service.settled()).toEqual(before);
    expect(await service.db.selectFrom('blobLocations').select('id').execute()).toHaveLength(before.length);
  });

  test('is completed once by calls that race on two nodes', async () => {
    const person = await service.person();
    await using other = await spawnService({
      ...service.env,
      PORT: (await newInstallation(SQLITE_LOCAL)).PORT,
    });
    const { key } = await stage(person, randomBytes(5 * MiB));
    const urls = [service.url, other.url, service.url, other.url];
    const responses = await Promise.all(
      urls.map((url) => person.send('POST', `${url}/api/uploads/complete`, { key })),
    );
    expect(responses.map(({ status }) => status).sort()).toEqual([200, 200, 200, 201]);
    const [asset, ...more] = await person.assets();
    expect(more).toEqual([]);
    for (const response of responses) expect((await response.json()).id).toBe(asset.id);
    await service.settled();
  });

  test('that takes long answers 202 and goes on as a job', async () => {
    const { storage, open } = heldReads();
    await using slow = await startService(await newInstallation(stack), { storage });
    const admin = await slow.person();
    const bytes = randomBytes(33 * MiB);
    const { key } = await stage(admin, bytes, { multipart: true });
    expect(await json(complete(admin, key), 202)).toEqual({ key, state: 'completing' });
    open();
    await eventually(async () => expect(await admin.assets()).toHaveLength(1));
    expect((await json(complete(admin, key))).original.sha256).toBe(sha256(bytes));

    const wrong = await stage(admin, bytes, { sha256: sha256('other') });
    await eventually(() => problem(complete(admin, wrong.key), 422, 'hash_mismatch'));
  });

  test('is finished by the next process when one dies in the middle, and policy is applied again', async () => {
    const env = await newInstallation(stack);
    await using doomed = await spawnService(env);
    const admin = await doomed.person();
    const bytes = randomBytes(64 * MiB);
    const [large, blocked] = [
      await stage(admin, bytes, { multipart: true }),
      await stage(admin, Buffer.from('x'), { filename: 'a.txt' }),
    ];
    complete(admin, large.key).catch(() => {});
    await eventually(() =>
      doomed.db
        .selectFrom('blobLocations')
        .select('id')
        .where('state', '=', 'pending')
        .executeTakeFirstOrThrow(),
    );
    await doomed.kill();
    expect(await doomed.db.selectFrom('assets').select('id').execute()).toEqual([]);

    await using next = await spawnService({ ...env, BLOCKED_EXTENSIONS: 'txt' });
    await problem(complete(admin, blocked.key), 415, 'extension_blocked');
    await eventually(async () => expect(await admin.assets()).toHaveLength(1), 80_000);
    expect(sha256(await download((await json(complete(admin, large.key))).url))).toBe(sha256(bytes));
    await next.app.maintenance.sweep(0);
    expect(await next.settled()).toHaveLength(1);
  }, 120_000);
});

test.skipIf(lacks('s3'))(
  'a staged object of the wrong size is refused, even if the store let it through',
  async () => {
    await using service = await startService(
      await newInstallation(SQLITE_S3, { S3_PUBLIC_ENDPOINT: 'https://s3.example' }),
    );
    const admin = await service.person();
    const { key, url } = await presign(admin, { size: 4 });
    expect(url).toStartWith('https://s3.example/');
    const Key = new URL(url).pathname.split('/').slice(2).join('/');
    await s3Client().send(new PutObjectCommand({ Bucket: service.env.S3_BUCKET, Key, Body: 'too long' }));
    expect((await problem(complete(admin, key), 422, 'size_mismatch')).detail).toContain(
      '4 bytes, but has 8',
    );
  },
);
