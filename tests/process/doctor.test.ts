import { Database } from 'bun:sqlite';
import { describe, expect, test } from 'bun:test';
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sql } from 'kysely';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { compareClock } from '../../src/features/doctor/clock.ts';
import { judgeFreeSpace } from '../../src/features/doctor/folders.ts';
import { GiB, MiB } from '../../src/shared/lib/bytes.ts';
import { startClamd } from '../support/daemons.ts';
import { doctor } from '../support/doctor.ts';
import { lacks } from '../support/needs.ts';
import { freePort } from '../support/ports.ts';
import { cli } from '../support/process.ts';
import { keysInStore, startService, useService } from '../support/service.ts';
import {
  newInstallation,
  onStacks,
  SQLITE_LOCAL,
  SQLITE_S3,
  s3Client,
  scratchFolder,
  unmigrated,
} from '../support/stacks.ts';

const SMALL = { MAX_UPLOAD_SIZE: '1MiB' };
const emptyFolder = (settings) => ({
  LOCAL_STORAGE_PATH: join(scratchFolder(), 'storage'),
  ...SMALL,
  ...settings,
});

test('every wrong setting is reported at once, without its secret, and the other areas are still checked', async () => {
  const env = emptyFolder({
    PORT: 'eighty',
    APP_SECRET: 'too-short-1',
    APP_URL: 'https://example.com/files?token=hunter2hunter2',
    DATABASE_URL: 'mysql://me:hunter2hunter2@localhost/db',
    LOCAL_STORAGE_URL: '/api',
    CLAMD_ADDRESS: `127.0.0.1:${freePort()}`,
  });
  const { out, err, code } = await cli(env, ['doctor', 'settings', 'database', 'scanner', '--json']);
  const { findings, failures } = JSON.parse(out);
  expect([code, failures]).toEqual([1, 6]);
  const wrong = findings
    .filter(({ check }) => check === 'values')
    .map(({ message }) => message.split(' ')[0]);
  expect(wrong).toEqual(['PORT', 'APP_URL', 'DATABASE_URL', 'APP_SECRET', 'LOCAL_STORAGE_URL']);
  expect(findings.slice(-2)).toMatchObject([
    { area: 'database', status: 'skipped' },
    {
      area: 'scanner',
      status: 'failure',
      message: expect.stringContaining('ECONNREFUSED'),
      fix: expect.stringContaining('clamd.conf'),
    },
  ]);
  expect(out + err).not.toMatch(/hunter2|too-short/);
});

test('an empty folder gets warnings, exit code 0 and no installation, and every decoder really decodes', async () => {
  const env = emptyFolder();
  const { out, code } = await cli(env, ['doctor']);
  expect(code, out).toBe(0);
  expect(out).toMatch(/WARNING +There is no installation .*\n +Fix: /);
  for (const format of ['JPEG', 'AVIF', 'HEIC', 'BMP', 'PDF'])
    expect(out).toContain(`A sample ${format} file was decoded.`);
  expect(out).toContain(lacks('ffmpeg') ? 'videos get no preview' : 'A sample MP4 file was decoded.');
  expect(existsSync(env.LOCAL_STORAGE_PATH)).toBe(false);
});

test.each(['APP_URL', 'FILES_URL', 'S3_API_URL'])(
  'a path in %s is refused with the advice to use a host name',
  (name) => {
    expect(() => loadConfig({ [name]: 'https://example.com/files' })).toThrow(
      new RegExp(`^${name} .* host name of its own`),
    );
    expect(() => loadConfig({ [name]: 'example.com' })).toThrow(/but it is "example.com"\.$/);
  },
);

test("misspelt and unused variables are named, and other programs' variables are not", async () => {
  const misspelt = {
    ALLOWED_ORIGIN: '*',
    STOWAGE_PROT: '1',
    app_url: 'x',
    TRUSTED_PROXIES: '1',
    S3_BUCKET: 'b',
    STOWAGE_COLOUR: 'red',
  };
  const innocent = {
    HOME: '/',
    PATH: '/bin',
    HOSTNAME: 'h',
    NODE_ENV: 'production',
    STOWAGE_PORT: 'tcp://a:1',
    STOWAGE_SERVICE_HOST: 'a',
    STOWAGE_LOG_LEVEL: 'warn',
    LOG_LEVEL: 'trace',
  };
  const { problems, find } = await doctor({ ...misspelt, ...innocent }, ['settings']);
  expect(problems).toEqual(
    Object.fromEntries(Object.keys(misspelt).map((name) => [`${name} names`, 'warning'])),
  );
  expect(find('STOWAGE_PROT names').fix).toContain('STOWAGE_PORT');
  expect(find('S3_BUCKET names').fix).toContain('STORAGE_DRIVER=s3');
});

test('a HOST that is no address is a failure', async () => {
  const { findings } = await doctor({ HOST: '0.0.0.0:3000' }, ['settings']);
  expect(findings).toMatchObject([{ status: 'failure', message: expect.stringMatching(/^HOST must be/) }]);
});

test('risky combinations are warnings', async () => {
  const env = {
    APP_URL: 'https://a.example',
    CDN_URL: 'http://cdn.example',
    APP_SECRET: 'a'.repeat(32),
    STORAGE_DRIVER: 's3',
    S3_BUCKET: 'b',
    S3_ENDPOINT: 'http://127.0.0.1:9',
  };
  const { problems } = await doctor(env, ['settings']);
  expect(Object.keys(problems)).toEqual([
    'APP_SECRET risks',
    'CDN_URL risks',
    'S3_PUBLIC_ENDPOINT risks',
    'TRUST_PROXY risks',
  ]);
});

test('a server that never responds fails at the time limit', async () => {
  using silent = Bun.listen({ hostname: '127.0.0.1', port: 0, socket: { data() {} } });
  const { findings } = await doctor({ CLAMD_ADDRESS: `127.0.0.1:${silent.port}` }, ['scanner'], {
    timeLimitSeconds: 0.1,
  });
  expect(findings).toMatchObject([
    { status: 'failure', message: 'The check did not finish within 0.1 seconds.' },
  ]);
});

test.skipIf(lacks('clamd'))('a clamd that passes files past its limits is a warning', async () => {
  await using clamd = await startClamd();
  const { problems, passed } = await doctor({ CLAMD_ADDRESS: `127.0.0.1:${clamd.port}` }, ['scanner']);
  expect([passed, problems]).toEqual([['scanner connection'], { 'scanner limits': 'warning' }]);
});

test('a difference between clocks and a lack of space are graded', () => {
  const clock = (seconds) =>
    compareClock({ source: 'a store', time: seconds * 1000, askedAt: 0, receivedAt: 20_000 });
  expect([-301, -11, 0, 30, 31].map((seconds) => clock(seconds).status)).toEqual([
    'failure',
    'warning',
    'ok',
    'ok',
    'warning',
  ]);
  expect(clock(-60).message).toContain('60 seconds ahead of');
  expect([MiB, GiB, 9 * GiB].map((free) => judgeFreeSpace('/', free, 5 * GiB).status)).toEqual([
    'failure',
    'warning',
    'ok',
  ]);
});

onStacks('doctor', (stack) => {
  const service = useService(stack, SMALL);
  const cors = stack === SQLITE_LOCAL ? {} : { 'default cors': 'failure' };

  test('a running installation passes, and keeps nothing of the probe', async () => {
    const ENCRYPTION_KEY = Buffer.alloc(32, 1).toString('base64');
    const { problems, passed } = await doctor({ ...service.env, ENCRYPTION_KEY }, [
      'database',
      'stores',
      'proxy',
      'clock',
    ]);
    expect(problems).toEqual(cors);
    expect(passed).toEqual(
      expect.arrayContaining(['database migrations', 'default marker', 'default probe', 'APP_URL reach']),
    );
    expect(await keysInStore(service.env)).toEqual([]);
    for (const table of ['blobLocations', 'encryptionKeys'])
      expect(await service.db.selectFrom(table).selectAll().execute()).toEqual([]);
  });

  test('a missing migration is reported and not applied', async () => {
    const count = async () => (await sql`select number from migrations`.execute(service.db)).rows.length;
    const last = (await count()) - 1;
    await sql`delete from migrations where number = ${last}`.execute(service.db);
    const { problems, find } = await doctor(service.env, ['database', 'stores']);
    expect(problems).toEqual({ 'database migrations': 'warning', ...cors });
    expect([find('default probe').status, await count()]).toEqual(['skipped', last]);
    await sql`insert into migrations values (${last}, '')`.execute(service.db);
  });

  test("an empty database is left empty, and another installation's store is a failure", async () => {
    const { DATABASE_URL = `sqlite:${join(scratchFolder(), 'new.sqlite')}` } = await newInstallation(
      unmigrated(stack),
    );
    for (let run = 0; run < 2; run++) {
      const { problems } = await doctor({ ...service.env, DATABASE_URL }, ['database', 'stores']);
      expect(problems).toMatchObject({ 'database connection': 'warning', 'default marker': 'failure' });
    }
  });
});

test('a disk that is not mounted is a failure, and gets no marker', async () => {
  const env = await newInstallation(SQLITE_LOCAL, SMALL);
  await (await startService(env))[Symbol.asyncDispose]();
  const blobs = join(env.LOCAL_STORAGE_PATH, 'blobs');
  rmSync(blobs, { recursive: true });
  mkdirSync(blobs);
  const { problems } = await doctor(env, ['stores', 'proxy']);
  expect(problems).toEqual({ 'default marker': 'failure', 'APP_URL reach': 'warning' });
  expect(readdirSync(blobs)).toEqual([]);
});

test("a database that is unreachable, damaged or another application's is a failure", async () => {
  const [damaged, foreign] = ['damaged', 'foreign'].map((name) => join(scratchFolder(), name));
  writeFileSync(damaged, 'This is not a database, although it is long enough to have the header of one.');
  using other = new Database(foreign);
  other.run('create table orders (id)');
  for (const DATABASE_URL of [
    `postgres://me:hunter2@127.0.0.1:${freePort()}/db`,
    `sqlite:${damaged}`,
    `sqlite:${foreign}`,
  ]) {
    const { problems, findings } = await doctor(
      emptyFolder({ DATABASE_URL, APP_SECRET: crypto.randomUUID() }),
      ['database'],
    );
    expect(problems).toEqual({ 'database connection': 'failure' });
    expect(JSON.stringify(findings)).not.toContain('hunter2');
  }
});

describe.skipIf(lacks('s3'))('doctor on an S3 bucket', () => {
  const service = useService(SQLITE_S3, SMALL);
  const check = (settings) => doctor({ ...service.env, ...settings }, ['stores', 'clock']);

  test('a private bucket with the CORS rule passes', async () => {
    await Array.fromAsync(service.app.core.ledger.probe('default', [service.url], true));
    const { problems, passed } = await check();
    expect(problems).toEqual({});
    expect(passed).toEqual(
      expect.arrayContaining(['default cors', 'default public-endpoint', 'default private']),
    );
  });

  test('a wrong secret, and a public endpoint that is another server with a wrong clock, are named', async () => {
    expect((await check({ S3_SECRET_KEY: 'wrong' })).find('default access').fix).toContain('S3_SECRET_KEY');
    const headers = { date: new Date(Date.now() + 3_600_000).toUTCString() };
    using other = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      fetch: () => new Response('Welcome', { headers }),
    });
    const { problems } = await check({ S3_PUBLIC_ENDPOINT: other.url.origin });
    expect(problems).toEqual({ 'default public-endpoint': 'failure', 'clock difference': 'failure' });
  });

  test.each([
    ['s3:GetObject', '/*', 'read the objects'],
    ['s3:ListBucket', '', 'list'],
  ])('a bucket that allows anyone %s is a failure', async (Action, objects, message) => {
    const { PutBucketPolicyCommand } = await import('@aws-sdk/client-s3');
    const Bucket = service.env.S3_BUCKET;
    const Statement = [
      { Effect: 'Allow', Principal: '*', Action, Resource: `arn:aws:s3:::${Bucket}${objects}` },
    ];
    await s3Client().send(
      new PutBucketPolicyCommand({ Bucket, Policy: JSON.stringify({ Version: '2012-10-17', Statement }) }),
    );
    expect((await check()).find('default private')).toMatchObject({
      status: 'failure',
      message: expect.stringContaining(message),
    });
  });
});
