import { afterAll, afterEach, beforeAll, describe, expect, test } from 'bun:test';
import { beginMultipart, beginTus, expectContent, MiB, newContent } from '../support/assembly.ts';
import { json } from '../support/client.ts';
import { complete, put, sha256, stage } from '../support/direct.ts';
import { startFaultProxy } from '../support/http-proxy.ts';
import { lacks } from '../support/needs.ts';
import { startService } from '../support/service.ts';
import { newInstallation, SQLITE_S3 } from '../support/stacks.ts';

const SIZE = 10 * MiB + 1;
const errorBody = (code) => `<Error><Code>${code}</Code></Error>\n`;

describe.skipIf(lacks('s3'))('between the service and an S3 store', () => {
  let proxy;
  let service;
  beforeAll(async () => {
    const S3_PUBLIC_ENDPOINT = process.env.TEST_S3_ENDPOINT;
    proxy = await startFaultProxy(S3_PUBLIC_ENDPOINT);
    service = await startService(
      await newInstallation(SQLITE_S3, { S3_ENDPOINT: proxy.url, S3_PUBLIC_ENDPOINT }),
    );
    service.admin = await service.person();
  });
  afterEach(async () => {
    proxy.fault = () => undefined;
    for (const asset of await service.admin.assets()) await service.admin.purge(asset);
    expect(await service.settled()).toEqual([]);
  });
  afterAll(async () => {
    await service[Symbol.asyncDispose]();
    proxy[Symbol.dispose]();
  });

  async function presigned(bytes, request) {
    const { key } = await stage(service.admin, bytes, request);
    return json(complete(service.admin, key), 201);
  }

  async function byTus(bytes, ends) {
    const tus = await beginTus(service.admin, bytes);
    await tus.patchAll(ends);
    return tus.asset();
  }

  async function byS3Api(bytes) {
    const upload = await beginMultipart(service);
    const send = (number) => upload.put(number, bytes.subarray((number - 1) * 5 * MiB, number * 5 * MiB));
    await upload.complete((await Promise.all([3, 2, 1].map(send))).reverse());
    return upload.asset();
  }

  /** Returns how many times the file went to the store and came from it. */
  async function countTrips(upload, size = SIZE) {
    const bytes = newContent(size);
    Object.assign(proxy, { sent: 0, received: 0 });
    const asset = await upload(bytes);
    const trips = [proxy.sent, proxy.received].map((count) => Number((count / size).toFixed(1)));
    await expectContent(asset, bytes);
    return trips;
  }

  test.each([
    ['a presigned PUT', 0, 1, (bytes) => presigned(bytes)],
    ['presigned parts', 0, 1, (bytes) => presigned(bytes, { multipart: true })],
    [
      'presigned parts with a hash',
      0,
      1,
      (bytes) => presigned(bytes, { multipart: true, sha256: sha256(bytes) }),
    ],
    ['tus in one chunk', 1, 0, (bytes) => byTus(bytes, [])],
    ['tus in equal chunks', 1, 0, (bytes) => byTus(bytes, [5 * MiB, 10 * MiB])],
    ["the S3 API's parts", 1, 1, byS3Api],
  ])('the bytes of %s are sent %i times and read %i times', async (_, sent, read, upload) => {
    expect(await countTrips(upload)).toEqual([sent, read]);
  });

  test.each([
    [501, errorBody('NotImplemented')],
    [200, errorBody('InternalError')],
    [200, '<html>A proxy</html>'],
  ])('a copy that gets status %i and %j is streamed instead', async (status, body) => {
    proxy.fault = (line) => line.includes('CopyObject') && { status, body };
    expect(await countTrips(presigned, MiB)).toEqual([1, 1]);
  });

  test.each([
    ['is reset', { cutAfter: 400_000 }],
    ['is closed', { cutAfter: 400_000, how: 'close' }],
    ['is refused', { status: 503, body: errorBody('SlowDown') }],
  ])('a reading of the copy that %s goes on, and gives the right hash', async (_, fault) => {
    const faults = [fault];
    proxy.fault = (line) => /^GET \S+\/[0-9a-f]{29}\?.*GetObject/.test(line) && faults.pop();
    expect((await countTrips(presigned, MiB))[0]).toBe(0);
    expect(faults).toEqual([]);
  });

  test('a store that will not list parts, or copy them, still takes presigned parts', async () => {
    proxy.fault = (line) =>
      /ListParts|UploadPartCopy/.test(line) && { status: 403, body: errorBody('AccessDenied') };
    expect(await countTrips((bytes) => presigned(bytes, { multipart: true }))).toEqual([1, 1]);
  });

  test('a PUT that is sent again between the copy and its reading changes nothing', async () => {
    const bytes = newContent(MiB);
    const grant = await stage(service.admin, bytes);
    const { copier } = service.app.core.ledger.stores.get('default').storage;
    const { copy } = copier;
    copier.copy = async (...args) => {
      copier.copy = copy;
      await copy(...args);
      expect((await put(grant, Buffer.alloc(MiB, 'text '))).status).toBe(200);
    };
    const asset = await json(complete(service.admin, grant.key), 201);
    expect(copier.copy).toBe(copy);
    expect(asset.original.mimeType).not.toStartWith('text/');
    await expectContent(asset, bytes);
  });
});
