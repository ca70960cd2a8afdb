import { afterAll, beforeAll, describe, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { $ } from 'bun';
import { startSchedule } from '../../src/features/maintenance/index.ts';
import { clientOf, download, json, problem, signIn, statusOf } from '../support/client.ts';
import { startNginx, startPgBouncer } from '../support/daemons.ts';
import { complete, presign, put, stage } from '../support/direct.ts';
import { lacks } from '../support/needs.ts';
import { CLEAN, check, cli, spawnService } from '../support/process.ts';
import { freePort } from '../support/servers.ts';
import { keysInStore } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { newInstallation, POSTGRES_S3, SQLITE_LOCAL, scratchFolder, unmigrated } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const TUS = { 'tus-resumable': '1.0.0', 'content-type': 'application/offset+octet-stream' };

describe.skipIf(lacks('postgres', 's3', 'cluster'))('two nodes behind nginx, through PgBouncer', () => {
  const stack = new AsyncDisposableStack();
  let env;
  let nodes;
  let front;
  /** One person's clients: for each node, and for the proxy. */
  async function person(options) {
    const who = await nodes[1].person(options);
    return [...[...nodes.map(({ url }) => url), front].map((url) => clientOf(url, who.headers)), who];
  }

  beforeAll(async () => {
    const port = freePort();
    front = `http://127.0.0.1:${port}`;
    env = await newInstallation(unmigrated(POSTGRES_S3), {
      APP_URL: front,
      TRUST_PROXY: 'true',
      WEBHOOKS_ALLOW_PRIVATE: 'true',
    });
    env = {
      ...env,
      DIRECT_URL: env.DATABASE_URL,
      DATABASE_URL: stack.use(await startPgBouncer(env.DATABASE_URL)).url,
    };
    // Together, on a database that has no table yet.
    nodes = await Promise.all(
      [1, 2].map(async () =>
        stack.use(
          await spawnService({ ...env, PORT: String(freePort()), LOCAL_STORAGE_PATH: scratchFolder() }),
        ),
      ),
    );
    const upstream = nodes.map((node) => `server 127.0.0.1:${node.env.PORT};`).join(' ');
    const proxy =
      'proxy_pass http://nodes; proxy_http_version 1.1; proxy_request_buffering off; proxy_set_header Host $http_host; proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for;';
    stack.use(
      await startNginx(
        () =>
          `upstream nodes { ${upstream} } server { listen 127.0.0.1:${port}; client_max_body_size 0; location / { ${proxy} } }`,
        port,
      ),
    );
  });
  afterAll(() => stack.disposeAsync());

  test('share sessions, rates and quotas', async () => {
    const [a, b, , who] = await person();
    const session = await signIn(front, who.email);
    for (const { url } of nodes) await clientOf(url, session.headers).assets();
    for (const [name, rules] of [
      ['rate', { uploadsPerHour: 3 }],
      ['quota', { quota: 6 }],
    ]) {
      await a.create('/api/plans', { name, ...rules });
      await b.patch(`/api/users/${who.email}`, { plan: name });
      const answers = await Promise.all(
        [a, b, a, b, a, b, a, b].map((node) => node.send('POST', '/api/uploads?filename=a', 'a')),
      );
      expect(answers.filter(({ ok }) => ok)).toHaveLength(3);
    }
  });

  test('finish an upload that the other began, and take its tus lock from a dead connection', async () => {
    const [a, b, , who] = await person();
    const grant = await presign(a, { size: 3 });
    await put(grant, 'abc');
    expect(String(await download((await json(complete(b, grant.key), 201)).url))).toBe('abc');

    const path = new URL(
      (
        await a.send('POST', '/api/uploads/tus', undefined, {
          'tus-resumable': '1.0.0',
          'upload-length': '6',
        })
      ).headers.get('location'),
    ).pathname;
    using stalled = await openRequest(nodes[0].url, 'PATCH', path, {
      ...who.headers,
      ...TUS,
      'upload-offset': 0,
      'content-length': 6,
    });
    stalled.socket.write('abc');
    await eventually(async () =>
      expect(
        await nodes[0].db.selectFrom('blobLocations').select('id').where('state', '=', 'pending').execute(),
      ).toHaveLength(1),
    );
    expect((await b.send('HEAD', path, undefined, TUS)).headers.get('upload-offset')).toBe('3');
    const last = await b.send('PATCH', path, 'def', { ...TUS, 'upload-offset': '3' });
    expect(String(await download((await a.get(`/api/assets/${last.headers.get('asset-id')}`)).url))).toBe(
      'abcdef',
    );
  });

  test('stop serving a file that the other deleted or unpublished', async () => {
    const [a] = await person();
    const assets = [
      await a.upload('a', 'a', { isPublic: true }),
      await a.upload('b', 'b', { isPublic: true }),
    ];
    const statuses = () => Promise.all(assets.map(({ url }) => statusOf(url.replace(front, nodes[1].url))));
    expect(await statuses()).toEqual([200, 200]);
    await a.delete(`/api/assets/${assets[0].id}`);
    await a.patch(`/api/assets/${assets[1].id}`, { isPublic: false });
    // The promise is about when a request is made, so a slow machine cannot break it.
    await Bun.sleep(2000);
    expect(await statuses()).toEqual([404, 404]);
  });

  test('take turns at scheduled work', async () => {
    const runs = { shared: 0, local: 0 };
    const tasks = [
      { name: 'shared', firstMs: 0, everyMs: 600_000, run: async () => runs.shared++ },
      { name: 'local', isLocal: true, firstMs: 500, everyMs: 600_000, run: async () => runs.local++ },
    ];
    using schedules = new DisposableStack();
    for (const { app } of nodes) schedules.use(startSchedule(app.core, tasks));
    await eventually(() => expect(runs).toEqual({ shared: 1, local: 2 }));
  });

  test('lose no acknowledged upload when one is killed under load, and its jobs finish on the other', async () => {
    const [a, , proxied] = await person();
    const held = Promise.withResolvers();
    const heard = new Set();
    let waiting = 0;
    using receiver = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      idleTimeout: 60,
      async fetch(request) {
        const { data } = await request.json();
        waiting++;
        await held.promise;
        if (!request.signal.aborted) heard.add(data.id);
        return new Response();
      },
    });
    await a.create('/api/webhooks', { url: receiver.url.href, events: ['asset.created'] });
    const large = randomBytes(33 * 2 ** 20);
    const { key } = await stage(a, large);
    const acknowledged = [];
    let isBusy = true;
    const load = Array.from({ length: 6 }, async () => {
      while (isBusy) {
        const bytes = randomBytes(20_000);
        const response = await proxied.tryUpload('f', bytes).catch(() => undefined);
        if (response?.status === 201) acknowledged.push([await response.json(), bytes]);
      }
    });
    // More than one node can hold, so both are in the middle of jobs.
    await eventually(() => expect(waiting).toBeGreaterThan(16));
    complete(a, key).catch(() => {});
    await eventually(async () => expect((await a.get(`/api/uploads/${key}/parts`)).state).not.toBe('open'));
    await nodes[0].kill();
    const before = acknowledged.length;
    await eventually(() => expect(acknowledged.length).toBeGreaterThan(before + 10));
    held.resolve();
    isBusy = false;
    await Promise.all(load);

    for (const [asset, bytes] of acknowledged) expect((await download(asset.url)).equals(bytes)).toBe(true);
    await eventually(async () => {
      expect(
        (await nodes[1].app.core.jobs.counts()).filter(({ waiting, failed }) => waiting + failed > 0),
      ).toEqual([]);
    }, 90_000);
    expect(acknowledged.filter(([{ id }]) => !heard.has(id))).toEqual([]);
    expect((await download((await json(complete(proxied, key))).url)).equals(large)).toBe(true);
    await cli(nodes[1].env, ['gc', '--grace', '0']);
    expect(await check(nodes[1], '--deep')).toEqual(CLEAN);
  }, 180_000);
});

test('a web node leaves jobs to a worker, which serves nothing but its health', async () => {
  const env = await newInstallation(SQLITE_LOCAL);
  await using web = await spawnService(env, ['--web-only']);
  const admin = await web.person();
  const kept = await admin.upload('kept', 'kept', { isPublic: true });
  await admin.purge(await admin.upload('a', 'a'));
  await download(kept.url);
  expect(await web.db.selectFrom('jobs').select('attempts').execute()).toEqual([{ attempts: 0 }]);
  await using worker = await spawnService({ ...env, PORT: String(freePort()) }, ['--worker-only']);
  await eventually(async () => expect(await keysInStore(env)).toHaveLength(1));
  expect([
    await statusOf(`${worker.url}/health`),
    await statusOf(kept.url.replace(web.url, worker.url)),
  ]).toEqual([200, 404]);
  await problem(clientOf(worker.url, admin.headers).send('GET', '/api/assets'), 404, 'not_found');
});

test.skipIf(process.platform !== 'linux')(
  'several processes share one port, are started again, and stop together',
  async () => {
    await using service = await spawnService(await newInstallation(SQLITE_LOCAL), ['--processes', '2']);
    const starts = (count) =>
      eventually(() => expect(service.output().match(/"listening"/g)).toHaveLength(count));
    const children = async () =>
      (await $`pgrep -P ${service.child.pid}`.nothrow().text()).split('\n').filter(Boolean).map(Number);
    await starts(2);
    const admin = await service.person();
    const counts = new Set();
    await Promise.all(
      Array.from({ length: 30 }, (_, n) =>
        json(admin.send('POST', '/api/uploads?filename=a', String(n), { connection: 'close' }), 201),
      ),
    );
    for (let n = 0; n < 20; n++)
      counts.add(
        /status="201"\} (\d+)/.exec(
          await (await admin.send('GET', '/metrics', undefined, { connection: 'close' })).text(),
        )[1],
      );
    expect(Math.max(...counts)).toBeLessThan(30);
    expect((await cli(service.env, ['serve', '--processes', '2'])).err).toContain('must name a free address');
    process.kill((await children())[0], 'SIGKILL');
    await starts(3);
    service.child.kill('SIGTERM');
    expect(await service.child.exited).toBe(0);
    await expect(fetch(`${service.url}/health`)).rejects.toThrow();
  },
);
