import { expect, test } from 'bun:test';
import { existsSync, mkdirSync, renameSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { download, json, problem, statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { cli, spawnService } from '../support/process.ts';
import { keysInStore, startService, useService } from '../support/service.ts';
import { openRequest, startRelay } from '../support/sockets.ts';
import {
  newInstallation,
  newPostgresDatabase,
  onStacks,
  SQLITE_LOCAL,
  SQLITE_S3,
  scratchFolder,
} from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;
const FORM = { 'content-type': 'multipart/form-data; boundary=b' };
const part = (name, rest = '') => `--b\r\nContent-Disposition: form-data; name="${name}"${rest}\r\n\r\n`;
const FILE = part('file', '; filename="a.bin"');

async function expectNothingLeft(service, person) {
  expect(await service.settled()).toEqual([]);
  expect(await person.assets()).toEqual([]);
}

/** Sends 10 of 11 MiB, and returns once some have reached the store. */
async function halfUpload(service, person, headers = {}, opening = '') {
  const length = { 'content-length': 11 * MiB };
  const request = await openRequest(service.url, 'POST', '/api/uploads?filename=a.bin', {
    ...person.headers,
    ...length,
    ...headers,
  });
  request.socket.write(opening);
  request.socket.write(Buffer.alloc(10 * MiB));
  await eventually(async () => expect(await keysInStore(service.env)).toHaveLength(1));
  return request;
}

onStacks('a failed upload', (stack) => {
  const service = useService(stack, { MAX_UPLOAD_SIZE: '12MiB' });
  const post = (body, headers, query = '') =>
    service.admin.send('POST', `/api/uploads${query}`, body, headers);

  test('too large, whether or not it said so', async () => {
    const bytes = Buffer.alloc(12 * MiB + 1);
    expect((await problem(post(bytes, {}, '?filename=a'), 413, 'file_too_large')).detail).toContain('12 MiB');
    await problem(service.admin.tryUpload('a', bytes), 413, 'file_too_large');
    await problem(
      post(new Blob([bytes, bytes]).stream().pipeThrough(new TransformStream()), {}, '?filename=a'),
      413,
      'file_too_large',
    );
    await expectNothingLeft(service, service.admin);
    await service.admin.purge(await service.admin.upload('a', bytes.subarray(1)));
  });

  test('too large is refused before a waiting client sends a byte', async () => {
    const headers = { ...service.admin.headers, 'content-length': 2 ** 33, expect: '100-continue' };
    using request = await openRequest(service.url, 'POST', '/api/uploads?filename=a', headers);
    await eventually(() => expect(request.received()).toStartWith('HTTP/1.1 413'));
  });

  test.each([
    ['no body', '', 400, 'file_missing'],
    ['no parts', '--b--\r\n', 400, 'file_missing'],
    ['only a field', `${part('path')}a\r\n--b--\r\n`, 400, 'file_missing'],
    ['a file input left empty', `${part('file', '; filename=""')}\r\n--b--\r\n`, 400, 'file_missing'],
    ['the file in another field', `${part('photo', '; filename="a"')}x\r\n--b--\r\n`, 400, 'file_missing'],
    ['two files', `${FILE}x\r\n${FILE}y\r\n--b--\r\n`, 400, 'too_many_files'],
    ['no closing boundary', `${FILE}${'x'.repeat(9 * MiB)}`, 400, 'malformed_form'],
    ['a cut field after the file', `${FILE}x\r\n${part('path')}a`, 400, 'malformed_form'],
    ['no boundary at all', 'just text', 400, 'malformed_form'],
    [
      'an endless field',
      `${FILE}x\r\n${part('path')}${'a'.repeat(3 * MiB)}\r\n--b--\r\n`,
      413,
      'form_too_large',
    ],
  ])('a form with %s', async (_, body, status, code) => {
    await problem(post(body, FORM), status, code);
    await expectNothingLeft(service, service.admin);
  });

  test('a name that was not escaped in the URL', async () => {
    using request = await openRequest(
      service.url,
      'POST',
      '/api/uploads?filename=café',
      service.admin.headers,
    );
    await eventually(() => expect(request.received()).toMatch(/^HTTP\/1.1 400.*must be percent-encoded/s));
  });

  test('neither a form nor a name', async () => {
    await problem(post('bytes'), 400, 'file_missing');
    await problem(post('bytes', { 'content-type': 'multipart/form-data' }), 400, 'malformed_form');
  });

  test.each([
    ['raw body', {}, ''],
    ['form', FORM, FILE],
  ])('a client that goes halfway through a %s', async (_, headers, opening) => {
    (await halfUpload(service, service.admin, headers, opening)).socket.destroy();
    await expectNothingLeft(service, service.admin);
  });

  test('one that is swept while it runs is not acknowledged', async () => {
    using request = await halfUpload(service, service.admin);
    await service.app.maintenance.sweep(0);
    request.socket.write(Buffer.alloc(MiB));
    await eventually(() => expect(request.received()).toStartWith('HTTP/1.1 503'));
    await expectNothingLeft(service, service.admin);
  });

  test('the bytes of a killed server stay on record until gc removes them', async () => {
    await using killed = await spawnService(await newInstallation(stack));
    using _request = await halfUpload(killed, await killed.person());
    await killed.kill();
    expect((await cli(killed.env, ['gc'])).code).toBe(0);
    expect(await keysInStore(killed.env)).toHaveLength(1);
    expect((await cli(killed.env, ['gc', '--grace', '0'])).code).toBe(0);
    expect(await killed.settled()).toEqual([]);
  });

  test('bytes that land after their row was swept are still deleted', async () => {
    let sweep = async () => {};
    const storage = (real) =>
      Object.assign(Object.create(real), { put: (...args) => sweep().then(() => real.put(...args)) });
    await using late = await startService(await newInstallation(stack), { storage });
    const admin = await late.person();
    sweep = () => late.app.maintenance.sweep(0);
    await problem(admin.tryUpload('a.txt', 'x'), 503, 'write_swept');
    await expectNothingLeft(late, admin);
  });

  test('a commit whose answer is lost keeps its bytes', async () => {
    let loseAnswer = false;
    const database = (real) => ({
      ...real,
      async transact(work, author, size) {
        const result = await real.transact(work, author, size);
        if (!loseAnswer || !author) return result;
        loseAnswer = false;
        throw Object.assign(new Error('lost'), { code: 'ECONNRESET' });
      },
    });
    await using flaky = await startService(await newInstallation(stack), { database });
    const admin = await flaky.person();
    loseAnswer = true;
    await problem(admin.tryUpload('a.txt', 'kept'), 503, 'database_unavailable');
    expect(await flaky.settled()).toHaveLength(1);
    expect(String(await download((await admin.assets())[0].url))).toBe('kept');
  });

  test('an empty database against a full store says so, and deletes nothing', async () => {
    await using first = await startService(await newInstallation(stack));
    await (await first.person()).upload('a.txt', 'precious');
    const empty = first.env.DATABASE_URL
      ? await newPostgresDatabase()
      : { DATABASE_URL: `sqlite:${scratchFolder()}/empty.sqlite` };
    await using second = await startService({
      ...first.env,
      ...empty,
      PORT: (await newInstallation(SQLITE_LOCAL)).PORT,
    });
    const admin = await second.person();
    await problem(second.stranger.send('GET', '/health'), 503, 'store_mismatch');
    await problem(admin.tryUpload('a.txt', 'x'), 503, 'store_mismatch');
    expect(await cli(second.env, ['gc', '--grace', '0'])).toMatchObject({
      code: 1,
      err: expect.stringContaining('another database'),
    });
    expect((await cli(second.env, ['stores', 'adopt'])).code).toBe(0);
    await json(second.stranger.send('GET', '/health'));
    await second.app.maintenance.sweep(0);
    expect(await keysInStore(first.env)).toHaveLength(1);
  });
});

test('a disk that is not mounted is not taken for a new store', async () => {
  const env = await newInstallation(SQLITE_LOCAL);
  {
    await using before = await startService(env);
    await (await before.person()).upload('a.txt', 'precious');
  }
  const blobs = join(env.LOCAL_STORAGE_PATH, 'blobs');
  renameSync(blobs, `${blobs}-away`);
  await using service = await startService(env);
  await problem(service.stranger.send('GET', '/health'), 503, 'store_mismatch');
  renameSync(`${blobs}-away`, blobs);
  await json(service.stranger.send('GET', '/health'));
});

test.skipIf(!existsSync('/dev/full')).each([0, 2])(
  'a disk that fills after %i writes answers 507',
  async (room) => {
    let writesLeft = Number.POSITIVE_INFINITY;
    const storage = (real) =>
      Object.assign(Object.create(real), {
        put(key, body) {
          if (writesLeft-- <= 0) {
            mkdirSync(dirname(real.resolvePath(key)), { recursive: true });
            symlinkSync('/dev/full', `${real.resolvePath(key)}.part`);
          }
          return real.put(key, body);
        },
      });
    await using service = await startService(await newInstallation(SQLITE_LOCAL), { storage });
    const admin = await service.person();
    writesLeft = room;
    await problem(admin.tryUpload('a.jpg', await photo(2000, 1000)), 507, 'storage_full');
    await expectNothingLeft(service, admin);
  },
);

test.skipIf(lacks('s3'))(
  'while S3 is down uploads answer 503, and what they left goes when it is back',
  async () => {
    using relay = await startRelay(process.env.TEST_S3_ENDPOINT);
    await using service = await startService(await newInstallation(SQLITE_S3, { S3_ENDPOINT: relay.url }));
    const admin = await service.person();
    const kept = await admin.upload('kept.txt', 'kept');
    relay.cutAfter(12 * MiB);
    const response = await admin.tryUpload('big.bin', Buffer.alloc(30 * MiB));
    await problem(response, 503, 'storage_unavailable');
    expect(response.headers.get('retry-after')).toBe('5');
    await problem(admin.tryUpload('small.txt', 'x'), 503, 'storage_unavailable');
    expect(await statusOf(kept.url)).toBe(503);
    expect(await keysInStore(service.env)).toHaveLength(2);
    relay.mend();
    expect(await service.settled()).toHaveLength(1);
    expect(await admin.assets()).toHaveLength(1);
  },
);

test.skipIf(lacks('s3'))(
  '500 aborted downloads give their S3 connections back',
  async () => {
    using relay = await startRelay(process.env.TEST_S3_ENDPOINT);
    await using service = await startService(await newInstallation(SQLITE_S3, { S3_ENDPOINT: relay.url }));
    const asset = await (await service.person()).upload('big.bin', Buffer.alloc(24 * MiB), {
      isPublic: true,
    });
    for (let n = 0; n < 500; n++) {
      using request = await openRequest(service.url, 'GET', new URL(asset.url).pathname, {});
      await new Promise((resolve) => (n % 2 ? request.socket.once('data', resolve) : setTimeout(resolve, 1)));
    }
    await eventually(() => expect(relay.connections()).toBeLessThan(5));
    expect(await download(asset.url)).toHaveLength(24 * MiB);
  },
  180_000,
);
