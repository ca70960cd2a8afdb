import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { Upload } from 'tus-js-client';
import { download, problem } from '../support/client.ts';
import { sha256 } from '../support/direct.ts';
import { photo, shapeOf } from '../support/images.ts';
import { spawnService } from '../support/process.ts';
import { startService, useService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { newInstallation, onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;
const TUS = { 'tus-resumable': '1.0.0' };
const CHUNK = { ...TUS, 'content-type': 'application/offset+octet-stream' };

function sendWithClient(service, person, bytes, options) {
  return new Promise((resolve, onError) => {
    const onSuccess = ({ lastResponse }) =>
      resolve(person.get(`/api/assets/${lastResponse.getHeader('asset-id')}`));
    const common = { endpoint: `${service.url}/api/uploads/tus`, headers: person.headers, retryDelays: null };
    new Upload(bytes, { ...common, ...options, onSuccess, onError }).start();
  });
}

const tryCreate = (person, size, name = 'a.bin') =>
  person.send('POST', '/api/uploads/tus', undefined, {
    ...TUS,
    'upload-length': size,
    'upload-metadata': `filename ${btoa(name)}`,
  });
const create = async (person, size) => (await tryCreate(person, size)).headers.get('location');
const patch = (person, url, offset, body) =>
  person.send('PATCH', url, body, { ...CHUNK, 'upload-offset': offset });
const head = (person, url) => person.send('HEAD', url, undefined, TUS);
const offsetOf = async (person, url) => Number((await head(person, url)).headers.get('upload-offset'));

async function startPatch(person, url, bytes, sent) {
  const request = await openRequest(url, 'PATCH', new URL(url).pathname, {
    ...person.headers,
    ...CHUNK,
    'upload-offset': 0,
    'content-length': bytes.length,
  });
  request.socket.write(bytes.subarray(0, sent));
  return request;
}

onStacks('a tus upload', (stack) => {
  const service = useService(stack);

  test('says what it supports, to anyone', async () => {
    const { headers } = await service.stranger.send('OPTIONS', '/api/uploads/tus');
    expect(headers.get('tus-extension').split(',')).toEqual([
      'creation',
      'creation-with-upload',
      'termination',
      'expiration',
      'creation-defer-length',
    ]);
    expect([headers.get('tus-version'), headers.get('tus-max-size')]).toEqual(['1.0.0', String(5 * 2 ** 30)]);
  });

  test.each([{ chunkSize: 700 }, { uploadDataDuringCreation: true }])(
    'by tus-js-client with %j gives a WebP',
    async (options) => {
      const metadata = {
        filename: '写真.jpg',
        filetype: 'text/plain',
        isPublic: 'true',
        path: `${Object.keys(options)}/`,
      };
      const asset = await sendWithClient(service, service.admin, await photo(), { ...options, metadata });
      expect(asset).toMatchObject({ path: `${metadata.path}写真.jpg`, isPublic: true });
      expect(await shapeOf(await download(asset.url))).toBe('webp 300x200');
      await service.settled();
    },
  );

  test.each([0, 40 * MiB])('of %i bytes comes back whole', async (size) => {
    const bytes = randomBytes(size);
    expect(sha256(await download((await sendWithClient(service, service.admin, bytes, {})).url))).toBe(
      sha256(bytes),
    );
    await service.settled();
  });

  test('keeps to the protocol, and names its asset on the last PATCH and on HEAD after it', async () => {
    const { admin } = service;
    const created = await tryCreate(admin, 6);
    const url = created.headers.get('location');
    expect(Date.parse(created.headers.get('upload-expires')) - Date.now()).toBeWithin(86_000_000, 86_400_001);
    expect((await patch(admin, url, 0, 'abc')).headers.get('asset-id')).toBeNull();
    await problem(patch(admin, url, 0, 'abc'), 409, 'offset_mismatch');
    await problem(patch(admin, url, 3, 'defg'), 413, 'size_mismatch');
    await problem(
      admin.send('PATCH', url, 'def', { ...TUS, 'upload-offset': 3 }),
      415,
      'invalid_tus_request',
    );
    await problem(admin.send('DELETE', url), 412, 'tus_version_required');
    const id = (await patch(admin, url, 3, 'def')).headers.get('asset-id');
    expect(Object.fromEntries((await head(admin, url)).headers)).toMatchObject({
      'asset-id': id,
      'upload-offset': '6',
      'upload-metadata': `filename ${btoa('a.bin')}`,
    });
    expect(String(await download((await admin.get(`/api/assets/${id}`)).url))).toBe('abcdef');
  });

  test('is checked before any byte is sent, and against its hash at the end', async () => {
    await problem(tryCreate(service.admin, 6 * 2 ** 30), 413, 'file_too_large');
    await problem(tryCreate(service.admin, 1, 'a.bat'), 415, 'extension_blocked');
    await problem(tryCreate(service.stranger, 1), 401, 'unauthenticated');
    await problem(tryCreate(service.admin, 'many'), 400, 'invalid_tus_request');
    await expect(
      sendWithClient(service, service.admin, Buffer.from('evil'), { metadata: { sha256: sha256('good') } }),
    ).rejects.toThrow('hash_mismatch');
    await service.app.maintenance.sweep(0);
  });

  test("is its owner's alone, and leaves nothing when terminated or expired", async () => {
    const before = await service.settled();
    const owner = await service.person({ role: 'member', organisation: service.admin.organisation });
    const [ended, expired] = [await create(owner, 6), await create(owner, 6)];
    for (const url of [ended, expired]) await patch(owner, url, 0, 'abc');
    expect((await head(service.admin, ended)).status).toBe(404);
    await problem(patch(service.admin, ended, 3, 'def'), 404, 'upload_not_found');
    await problem(service.admin.send('DELETE', ended, undefined, TUS), 404, 'upload_not_found');
    expect((await owner.send('DELETE', ended, undefined, TUS)).status).toBe(204);
    expect((await head(owner, ended)).status).toBe(404);
    await service.db.updateTable('directUploads').set({ expiresAt: new Date() }).execute();
    await problem(patch(owner, expired, 3, 'def'), 410, 'upload_expired');
    await service.app.maintenance.sweep(900);
    expect(await service.settled()).toEqual(before);
  });

  test.each(['closes', 'hangs'])('keeps what arrived when the connection %s', async (fate) => {
    const bytes = randomBytes(3 * MiB);
    const url = await create(service.admin, bytes.length);
    using request = await startPatch(service.admin, url, bytes, MiB);
    await eventually(() =>
      service.db
        .selectFrom('blobLocations')
        .select('id')
        .where('state', '=', 'pending')
        .executeTakeFirstOrThrow(),
    );
    if (fate === 'closes') request.socket.end();
    expect(await offsetOf(service.admin, url)).toBeWithin(1, MiB + 1);
    expect((await sendWithClient(service, service.admin, bytes, { uploadUrl: url })).original.sha256).toBe(
      sha256(bytes),
    );
    await service.settled();
  });

  test('resumes across a killed server', async () => {
    const env = await newInstallation(stack);
    await using doomed = await spawnService(env);
    const admin = await doomed.person();
    const bytes = randomBytes(30 * MiB);
    const url = await create(admin, bytes.length);
    using _request = await startPatch(admin, url, bytes, 20 * MiB);
    await eventually(() =>
      doomed.db
        .selectFrom('directUploads')
        .select('id')
        .where('received', '>=', 16 * MiB)
        .executeTakeFirstOrThrow(),
    );
    await doomed.kill();
    await using next = await spawnService(env);
    expect(await offsetOf(admin, url)).toBeWithin(16 * MiB, 20 * MiB + 1);
    expect(sha256(await download((await sendWithClient(next, admin, bytes, { uploadUrl: url })).url))).toBe(
      sha256(bytes),
    );
    await next.app.maintenance.sweep(0);
    expect(await next.settled()).toHaveLength(1);
  });
});

test('behind a TLS proxy the location is https', async () => {
  await using service = await startService(
    await newInstallation(SQLITE_LOCAL, { APP_URL: 'https://stowage.example' }),
  );
  expect(await create(await service.person(), 1)).toStartWith('https://stowage.example/api/uploads/tus/');
});

test('an upload whose completion failed is completed by the next HEAD', async () => {
  let isDown = false;
  const storage = (real) =>
    Object.assign(Object.create(real), {
      get: (key) => (isDown ? Promise.reject(new Error('down')) : real.get(key)),
    });
  await using service = await startService(await newInstallation(SQLITE_LOCAL), { storage });
  const admin = await service.person();
  const url = await create(admin, 3);
  isDown = true;
  expect([(await patch(admin, url, 0, 'abc')).status, (await head(admin, url)).status]).toEqual([500, 500]);
  isDown = false;
  expect((await head(admin, url)).headers.get('asset-id')).toBe((await admin.assets())[0].id);
});
