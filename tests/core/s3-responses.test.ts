import { afterAll, beforeAll, describe, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { buffer } from 'node:stream/consumers';
import { ListObjectVersionsCommand, PutBucketVersioningCommand } from '@aws-sdk/client-s3';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { createStorage } from '../../src/features/_core/storage/index.ts';
import { json } from '../support/client.ts';
import { complete, stage } from '../support/direct.ts';
import { startFaultProxy } from '../support/http-proxy.ts';
import { lacks } from '../support/needs.ts';
import { cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newBucket, newInstallation, SQLITE_S3, s3Client } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const open = (env) => createStorage(loadConfig(env).stores.get('default'), 2 ** 30);
const errorBody = (code) => `<?xml version="1.0" encoding="UTF-8"?>\n<Error><Code>${code}</Code></Error>\n`;

describe.skipIf(lacks('s3'))('an S3 response with status 200', () => {
  let proxy;
  let storage;
  beforeAll(async () => {
    proxy = await startFaultProxy(process.env.TEST_S3_ENDPOINT);
    storage = await open({ ...(await newBucket()), S3_ENDPOINT: proxy.url });
  });
  afterAll(() => proxy[Symbol.dispose]());
  const putLarge = () => storage.put('large', [Buffer.alloc(5 * 2 ** 20 + 1)]);
  const respond = (request, body) => {
    proxy.fault = (line) => request.test(line) && { status: 200, body };
  };

  test.each([
    ['PutObject', /^PUT/, () => storage.put('small', [Buffer.from('x')])],
    ['CreateMultipartUpload', /^POST.*uploads/, putLarge],
    ['UploadPart', /^PUT.*partNumber=2/, putLarge],
    ['CompleteMultipartUpload', /^POST.*uploadId/, putLarge],
    ['ListObjectsV2', /list-type/, () => Array.fromAsync(storage.list(''))],
  ])('to %s is a failure if its body is an error, empty or a web page', async (_, request, call) => {
    respond(request, ` \n${errorBody('InternalError')}`);
    await expect(call()).rejects.toThrow('S3: InternalError');
    for (const body of ['', '<html><body>Welcome</body></html>']) {
      respond(request, body);
      await expect(call()).rejects.toMatchObject({ code: 'storage_unavailable' });
    }
  });

  test.each([
    ['DeleteObject', /^DELETE/, () => storage.delete('small')],
    ['ListMultipartUploads', /^GET.*uploads/, () => storage.delete('small')],
    ['PutBucketCors', /^PUT.*cors/, () => storage.direct.allow(['*'])],
  ])('to %s is a failure if its body is an error', async (_, request, call) => {
    respond(request, errorBody('InternalError'));
    await expect(call()).rejects.toThrow('S3: InternalError');
  });

  test('to CompleteMultipartUpload with an empty ETag is a success only if the object exists', async () => {
    const put = () => storage.put('confirmed', [Buffer.alloc(5 * 2 ** 20 + 1)]);
    respond(
      /^POST.*uploadId/,
      '<CompleteMultipartUploadResult><ETag></ETag></CompleteMultipartUploadResult>',
    );
    await expect(put()).rejects.toMatchObject({ code: 'storage_unavailable' });
    proxy.fault = () => undefined;
    await put();
    expect((await storage.stat('confirmed')).size).toBe(5 * 2 ** 20 + 1);
  });

  test('to GetObject is the object, even one that looks like an error', async () => {
    proxy.fault = () => undefined;
    await storage.put('error.xml', [Buffer.from(errorBody('InternalError'))]);
    expect(String(await buffer(await storage.get('error.xml')))).toBe(errorBody('InternalError'));
  });
});

describe.skipIf(lacks('s3'))('on a bucket with versioning', () => {
  const setVersioning = ({ S3_BUCKET: Bucket }, Status) =>
    s3Client().send(new PutBucketVersioningCommand({ Bucket, VersioningConfiguration: { Status } }));
  async function versionedKeys({ S3_BUCKET: Bucket }) {
    const { Versions = [], DeleteMarkers = [] } = await s3Client().send(
      new ListObjectVersionsCommand({ Bucket }),
    );
    return [...Versions, ...DeleteMarkers].map(({ Key }) => Key).filter((key) => key !== '.stowage-marker');
  }

  test.each(['Enabled', 'Suspended'])(
    "that is %s, a delete removes every version, and no other key's",
    async (status) => {
      const env = await newBucket();
      const storage = await open(env);
      for (const next of ['Enabled', status, status]) {
        await storage.put('part/1', [randomBytes(9)]);
        await setVersioning(env, next);
      }
      await storage.put('part/10', [randomBytes(9)]);
      await storage.delete('part/1');
      await storage.delete('never/there');
      expect(await versionedKeys(env)).toEqual(['part/10']);
    },
  );

  test('no staging copy or purged file remains, and "stores check" names the permissions that are missing', async () => {
    using proxy = await startFaultProxy(process.env.TEST_S3_ENDPOINT);
    const env = await newInstallation(SQLITE_S3, {
      S3_ENDPOINT: proxy.url,
      ENCRYPTION_KEY: randomBytes(32).toString('base64'),
    });
    await setVersioning(env, 'Enabled');
    await using service = await startService(env);
    const admin = await service.person();
    const asset = await json(complete(admin, (await stage(admin, Buffer.from('a secret'))).key), 201);
    const stored = await service.settled();
    await eventually(async () => expect(await versionedKeys(env)).toEqual(stored));
    await admin.purge(asset);
    await service.settled();
    expect((await cli(env, ['stores', 'check', '--set-cors'])).code).toBe(0);
    expect(await versionedKeys(env)).toEqual([]);

    proxy.fault = (line) =>
      /^DELETE.*versionId|\?cors/.test(line) && { status: 403, body: errorBody('AccessDenied') };
    const { code, out } = await cli(env, ['stores', 'check', '--set-cors']);
    expect(code).toBe(1);
    expect(out).toMatch(/FAILED +delete.*s3:DeleteObjectVersion/);
    expect(out).toMatch(/FAILED +set CORS.*s3:PutBucketCORS/);
    await admin.purge(await admin.upload('a', 'purging still works'));
    expect(await service.settled()).toEqual([]);
  });
});
