import { expect, test } from 'bun:test';
import { clientOf, download, PASSWORD, signIn, statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { cli, spawnService } from '../support/process.ts';
import { freePort } from '../support/servers.ts';
import { keysInStore } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, SQLITE_S3 } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('the running service', (stack) => {
  test('prints a link that makes one admin, once', async () => {
    await using service = await spawnService(await newInstallation(stack));
    const link = await service.setupLink();
    const submit = (url, n) =>
      service.stranger.send('POST', url, { email: `admin${n}@example.com`, password: PASSWORD });
    expect((await submit(`${link}x`, 0)).status).toBe(404);
    const statuses = await Promise.all([1, 2, 3].map(async (n) => (await submit(link, n)).status));
    expect(statuses.sort()).toEqual([303, 404, 404]);
    expect(await statusOf(link)).toBe(404);
    expect(await service.db.selectFrom('users').select('role').execute()).toEqual([{ role: 'admin' }]);
    expect(await service.app.accounts.setupLink()).toBeUndefined();
  });

  test('takes accounts and keys from the command line', async () => {
    await using service = await spawnService(await newInstallation(stack));
    const add = ['users', 'add', 'Ada@example.com', '--admin', '--org', 'Shop', '--password-stdin'];
    expect((await cli(service.env, add, 'short')).err).toContain('8 to 1000 characters');
    expect((await cli(service.env, add, `${PASSWORD}\r\n`)).code).toBe(0);
    expect(await cli(service.env, add, PASSWORD)).toMatchObject({
      code: 1,
      err: expect.stringContaining('already'),
    });
    const generated = /Password: (\S+)/.exec(
      (await cli(service.env, ['users', 'add', 'bo@example.com'])).out,
    )[1];
    await (await signIn(service.url, 'bo@example.com', generated)).upload('a.txt', 'x');
    const { out } = await cli(service.env, ['keys', 'create', 'ada@example.com']);
    expect(out).toMatch(/^stw_\S+\n$/);
    expect(await clientOf(service.url, { authorization: `Bearer ${out.trim()}` }).assets()).toHaveLength(1);
    await signIn(service.url, 'ada@example.com');
    expect(await cli(service.env, ['keys', 'create', 'nobody@example.com'])).toMatchObject({
      code: 1,
      out: '',
    });
  });

  test('finishes an upload under way on SIGTERM, and has it and its link after a restart', async () => {
    const env = await newInstallation(stack);
    await using service = await spawnService(env);
    const admin = await service.person();
    const bytes = await photo();
    using request = await openRequest(service.url, 'POST', '/api/uploads?filename=a.jpg', {
      ...admin.headers,
      'content-length': bytes.length,
      expect: '100-continue',
    });
    await eventually(() => expect(request.received()).toContain('100 Continue'));
    request.socket.write(bytes.subarray(0, 100));
    service.child.kill('SIGTERM');
    await eventually(() => expect(fetch(`${service.url}/health`)).rejects.toThrow());
    request.socket.write(bytes.subarray(100));
    expect(await service.child.exited).toBe(0);
    await eventually(() => expect(request.received()).toContain('201 Created'));
    await using _restarted = await spawnService(env);
    expect(await download(JSON.parse(request.received().split('\r\n\r\n').at(-1)).original.url)).toEqual(
      bytes,
    );
    expect(await keysInStore(env)).not.toBeEmpty();
  });

  test('logs JSON with a request id, and no secret or signature', async () => {
    await using service = await spawnService(await newInstallation(stack, { LOG_LEVEL: 'debug' }));
    const link = await service.setupLink();
    await fetch(link);
    const admin = await service.person();
    const { cookie } = (await signIn(service.url, admin.email)).headers;
    const url = new URL((await admin.upload('a.txt', 'x')).url);
    const requestId = (await fetch(url)).headers.get('x-request-id');
    await eventually(() => expect(service.output()).toContain(requestId));
    const lines = service
      .output()
      .split('\n')
      .filter((line) => line.startsWith('{'));
    expect(lines.map((line) => JSON.parse(line))).toContainEqual(
      expect.objectContaining({ requestId, method: 'GET', status: 200 }),
    );
    const secrets = [
      admin.key,
      PASSWORD,
      cookie.split('=')[1],
      url.searchParams.get('signature'),
      url.pathname,
      link.split('=')[1],
      service.app.core.secret,
    ];
    for (const secret of secrets) expect(lines.join()).not.toContain(secret);
  });
});

async function expectRefusal(stack, settings, message) {
  const { code, err } = await cli(await newInstallation(stack, settings), ['serve']);
  expect([code, err]).toEqual([1, expect.stringMatching(message)]);
  expect(err).not.toMatch(/hunter2|\n\s+at /);
}

test.each([
  [
    { PORT: 'eighty', STORAGE_DRIVER: 'ftp' },
    /PORT must be a whole number.*\n.*STORAGE_DRIVER must be one of local, s3/,
  ],
  [{ MAX_UPLOAD_SIZE: 'big' }, /MAX_UPLOAD_SIZE must be a size/],
  [{ APP_URL: 'example.com' }, /APP_URL must be an http/],
  [{ LOCAL_STORAGE_URL: '/api' }, /LOCAL_STORAGE_URL must be a path/],
  [{ STORAGE_DRIVER: 's3' }, /S3_BUCKET must be/],
  [{ DATABASE_URL: 'mysql://me:hunter2@localhost/db' }, /DATABASE_URL must be a postgres/],
  [{ DATABASE_URL: 'postgres://me:hunter2@localhost/db' }, /APP_SECRET must be/],
  [
    { DATABASE_URL: `postgres://me:hunter2@127.0.0.1:${freePort()}/db`, APP_SECRET: 'x'.repeat(32) },
    /DATABASE_URL must name a database/,
  ],
  [{ LOCAL_STORAGE_PATH: `${import.meta.path}/folder` }, /LOCAL_STORAGE_PATH must be a folder/],
])('the start stops at %j', (settings, message) => expectRefusal(SQLITE_LOCAL, settings, message));

test.skipIf(lacks('s3')).each([
  [{ S3_BUCKET: 'no-such-bucket' }, /S3_BUCKET must name/],
  [{ S3_ACCESS_KEY: 'unknown' }, /S3_ACCESS_KEY must be/],
  [{ S3_SECRET_KEY: 'hunter2' }, /S3_SECRET_KEY must be/],
])('the start stops when S3 refuses %j', (settings, message) => expectRefusal(SQLITE_S3, settings, message));

test('the start stops when the port is taken', async () => {
  using taken = Bun.listen({ hostname: '127.0.0.1', port: 0, socket: { data() {} } });
  await expectRefusal(SQLITE_LOCAL, { PORT: String(taken.port) }, /PORT must name a free address/);
});
