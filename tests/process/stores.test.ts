import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { Disks } from '../../src/features/_core/storage/disks.ts';
import { download, json, problem, statusOf } from '../support/client.ts';
import { tamper } from '../support/damage.ts';
import { complete, stage } from '../support/direct.ts';
import { CLEAN, check, cli, spawn } from '../support/process.ts';
import { keysInStore, startService } from '../support/service.ts';
import { startRelay } from '../support/sockets.ts';
import {
  newInstallation,
  onStacks,
  POSTGRES_LOCAL,
  SQLITE_LOCAL,
  SQLITE_S3,
  scratchFolder,
} from '../support/stacks.ts';
import { newStore, storesFile } from '../support/stores.ts';
import { eventually } from '../support/wait.ts';

const holds = (store, count) =>
  eventually(async () => expect(await keysInStore(store.env)).toHaveLength(count));
const metric = async (admin, name) =>
  Number(
    new RegExp(`^stowage_${name} (.*)$`, 'm').exec(await (await admin.send('GET', '/metrics')).text())[1],
  );
const BIG = randomBytes(12 * 2 ** 20);

onStacks(
  'several stores',
  (stack) => {
    /** Local disk as `default`, with `policy`, and S3 as `other`, behind a relay that can be cut. */
    async function start(policy = {}, otherPolicy = {}, settings = {}) {
      const other = await newStore('s3');
      const relay = await startRelay(other.entry.endpoint);
      const STORES_FILE = storesFile({
        default: policy,
        other: { ...other.entry, endpoint: relay.url, ...otherPolicy },
      });
      const service = await startService(await newInstallation(stack, { STORES_FILE, ...settings }));
      const admin = await service.person();
      return {
        ...service,
        admin,
        other,
        relay,
        async [Symbol.asyncDispose]() {
          await service[Symbol.asyncDispose]();
          relay[Symbol.dispose]();
        },
      };
    }

    test('give each organisation its own, and report it', async () => {
      await using service = await start();
      const { admin, other, env } = service;
      const tenant = await service.person();
      expect((await cli(env, ['stores', 'assign', tenant.organisation, 'other'])).code).toBe(0);
      expect(await admin.get('/api/storage/driver')).toMatchObject({
        store: 'default',
        driver: 'local',
        isDirect: false,
      });
      expect(await tenant.get('/api/storage/driver')).toMatchObject({
        store: 'other',
        driver: 's3',
        isDirect: true,
      });
      await admin.upload('a', 'a');
      const grant = await stage(tenant, Buffer.from('b'));
      expect(grant.url).toStartWith(service.relay.url);
      expect(String(await download((await json(complete(tenant, grant.key), 201)).url))).toBe('b');
      await Promise.all([holds(service, 1), holds(other, 1)]);
      expect((await cli({ ...env, STORES_FILE: '' }, ['gc'])).err).toContain(
        'STORES_FILE must describe the store "other"',
      );
    });

    test('copy to a replica, read from it when the first fails, and heal each from the other', async () => {
      await using service = await start(
        { replicas: ['other'] },
        {},
        { ENCRYPTION_KEY: randomBytes(32).toString('base64') },
      );
      const { admin, other } = service;
      const asset = await admin.upload('a', BIG);
      const isWhole = async () => expect((await download(asset.url)).equals(BIG)).toBe(true);
      await eventually(async () => expect(await metric(admin, 'replica_backlog')).toBe(0));
      // Damage in the middle makes a read go on from the replica at that byte.
      const path = join(service.env.LOCAL_STORAGE_PATH, 'blobs', (await keysInStore(service.env))[0]);
      writeFileSync(path, (await Bun.file(path).bytes()).fill(0, 5e6, 5e6 + 9));
      await isWhole();
      expect((await check(service, '--deep')).corrupt).toMatchObject([{ store: 'default' }]);
      expect(await check(service, '--repair')).toEqual(CLEAN);

      await tamper(other, (await keysInStore(other.env))[0], null);
      await service.app.checker.scrubIfDue(new AbortController().signal);
      await tamper(service, (await keysInStore(service.env))[0], null);
      await isWhole();
      expect(await check(service, '--repair', '--deep')).toEqual(CLEAN);
      await admin.purge(asset);
      await Promise.all([holds(service, 0), holds(other, 0)]);
    });

    test('take uploads while a replica is down, show the lag, and catch up', async () => {
      await using service = await start({ replicas: ['other'] });
      const { admin, other, relay } = service;
      relay.cut();
      for (const name of ['a', 'the same']) await admin.upload(name, 'a');
      expect([await statusOf(`${service.url}/health`), await metric(admin, 'replica_backlog')]).toEqual([
        200, 1,
      ]);
      expect(await metric(admin, 'replica_lag_seconds')).toBeGreaterThan(0);
      relay.mend();
      await eventually(async () => expect(await metric(admin, 'replica_lag_seconds')).toBe(0));
      await cli(service.env, ['gc']);
      await holds(other, 1);
    });

    test('can make an upload wait for its second copy', async () => {
      await using service = await start({ replicas: ['other'], waitForReplica: true });
      const { admin, other, relay } = service;
      await admin.upload(
        'a.png',
        await sharp({ create: { width: 300, height: 300, channels: 3, background: 'red' } })
          .png()
          .toBuffer(),
      );
      const keys = await keysInStore(service.env);
      expect([(await keysInStore(other.env)).length, await metric(admin, 'replica_backlog')]).toEqual([
        keys.length,
        0,
      ]);
      relay.cut();
      await problem(admin.tryUpload('b', 'b'), 503, 'storage_unavailable');
      expect(await admin.assets()).toHaveLength(1);
      await holds(service, keys.length);
    });

    test('move idle files to the cold one, and back when they are read at the same URL', async () => {
      await using service = await start({ coldStore: 'other', coldAfter: '30d' });
      const { admin, other, db, env } = service;
      const [idle, busy] = [
        await admin.upload('idle', 'idle', { isPublic: true }),
        await admin.upload('busy', 'busy'),
      ];
      await db
        .updateTable('blobs')
        .set({ createdAt: new Date(Date.now() - 31 * 86_400_000) })
        .execute();
      await download(busy.url);
      await service.app.core.ledger.reads.flush();
      expect((await cli(env, ['stores', 'sync'])).out).toContain('verified: 1 ');
      await Promise.all([holds(service, 1), holds(other, 1)]);
      expect(String(await download(idle.url))).toBe('idle');
      await Promise.all([holds(service, 2), holds(other, 0)]);
      expect(await check(service, '--deep')).toEqual(CLEAN);
    });

    test('migrate from disk to S3 under traffic, also when the command is killed', async () => {
      await using service = await start();
      const { admin, other, env } = service;
      const files = [];
      const add = async (bytes = randomBytes(3000)) => files.push([await admin.upload('f', bytes), bytes]);
      const read = async ([asset, bytes]) => expect((await download(asset.url)).equals(bytes)).toBe(true);
      await add(BIG);
      for (let n = 0; n < 40; n++) await add();
      let isBusy = true;
      const traffic = (async () => {
        for (let n = 0; isBusy; n++)
          await Promise.all([n % 10 === 0 && add(), read(files[n % files.length]), Bun.sleep(10)]);
      })();
      const first = spawn(env, ['stores', 'migrate', 'default', 'other']);
      await eventually(async () => expect((await keysInStore(env)).length).toBeLessThan(41));
      first.kill('SIGKILL');
      await first.exited;
      expect(await cli(env, ['stores', 'migrate', 'default', 'other'])).toMatchObject({ code: 0, err: '' });
      isBusy = false;
      await traffic;
      await cli(env, ['gc', '--grace', '0']);
      await Promise.all([holds(service, 0), holds(other, files.length), ...files.map(read)]);
      expect((await (await service.person()).get('/api/storage/driver')).store).toBe('other');
      expect(await check(service, '--deep')).toEqual(CLEAN);
    });

    test('never drop the last good copy', async () => {
      await using service = await start({ replicas: ['other'] });
      const { admin, other, env } = service;
      const asset = await admin.upload('a', 'the only good copy');
      await eventually(async () => expect(await metric(admin, 'replica_backlog')).toBe(0));
      expect((await cli(env, ['stores', 'migrate', 'other', 'default'])).err).toContain('is a replica');
      // Of the right size, so that only reading it shows the damage.
      await tamper(other, (await keysInStore(other.env))[0], 'THE ONLY GOOD COPY');
      expect((await cli(env, ['stores', 'migrate', 'default', 'other'])).code).toBe(0);
      await holds(service, 0);
      expect(String(await download(asset.url))).toBe('the only good copy');
    });

    test('keep a damaged file where it is, and say so', async () => {
      await using service = await start();
      await service.admin.upload('a', 'abc');
      await tamper(service, (await keysInStore(service.env))[0], 'abd');
      const { code, err } = await cli(service.env, ['stores', 'migrate', 'default', 'other']);
      expect([code, err]).toEqual([1, expect.stringContaining('are damaged')]);
      await Promise.all([holds(service, 1), holds(service.other, 0)]);
    });
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_LOCAL], needs: ['s3'] },
);

onStacks(
  'a large download',
  (stack) => {
    test('goes by redirect to the store, with its name and type, unless it is encrypted', async () => {
      const env = await newInstallation(stack, { REDIRECT_DOWNLOADS_FROM: '1kB' });
      const text = 'é'.repeat(1000);
      {
        await using service = await startService(env);
        const admin = await service.person();
        const [large, small] = [
          await admin.upload('résumé "1".html', text),
          await admin.upload('a.txt', 'a'),
        ];
        const { status, headers } = await fetch(large.url, { redirect: 'manual' });
        expect([status, headers.get('cache-control'), await statusOf(small.url)]).toEqual([
          302,
          'no-store',
          200,
        ]);
        expect(headers.get('location')).toMatch(new RegExp(`^${env.S3_ENDPOINT}/.*X-Amz-Expires=60&`));
        const [own, stores] = [await fetch(large.url, { method: 'HEAD' }), await fetch(large.url)];
        for (const name of ['content-type', 'content-disposition'])
          expect(stores.headers.get(name)).toBe(own.headers.get(name));
        expect(await stores.text()).toBe(text);
        expect(await statusOf(large.url.split('?')[0])).toBe(404);
      }
      await using service = await startService({
        ...env,
        ENCRYPTION_KEY: randomBytes(32).toString('base64'),
      });
      expect(await statusOf((await (await service.person()).upload('a.txt', text)).url)).toBe(200);
    });
  },
  { stacks: [SQLITE_S3] },
);

test('a store over several disks fills those with room', async () => {
  const roots = [1, 2, 3].map(() => scratchFolder());
  const disks = new Disks(roots, async (root) => [100, 10, 80][roots.indexOf(root)]);
  for (let n = 0; n < 40; n++) await disks.put(`k${n}`, [Buffer.from('a')]);
  const counts = roots.map((root) => [...new Bun.Glob('*').scanSync(root)].length);
  expect([counts[0] > 0, counts[1], counts[0] + counts[2]]).toEqual([true, 0, 40]);
});

test('a disk that is not mounted is never taken for lost files, and a new one must be adopted', async () => {
  const paths = [1, 2].map(() => join(scratchFolder(), 'disk'));
  await using service = await startService(
    await newInstallation(SQLITE_LOCAL, { STORES_FILE: storesFile({ default: { paths } }) }),
  );
  const admin = await service.person();
  for (let n = 0; n < 12; n++) await admin.upload('a', String(n));
  renameSync(paths[1], `${paths[1]}.away`);
  expect(await cli(service.env, ['check'])).toMatchObject({
    code: 2,
    err: expect.stringContaining('has a disk without a marker'),
  });
  renameSync(`${paths[1]}.away`, paths[1]);
  const env = {
    ...service.env,
    STORES_FILE: storesFile({ default: { paths: [...paths, scratchFolder()] } }),
  };
  await cli(env, ['stores', 'adopt']);
  expect(await check({ env }, '--deep')).toEqual(CLEAN);
});

test('two names for one folder are refused', async () => {
  const { entry } = await newStore('local');
  const env = await newInstallation(SQLITE_LOCAL, { STORES_FILE: storesFile({ a: entry, b: entry }) });
  expect((await cli(env, ['check', '--remove-strays'])).err).toContain(
    '"b" is already in use under another name',
  );
});

test('the file of stores can be YAML, takes secrets from settings, and has its mistakes named', () => {
  const STORES_FILE = join(scratchFolder(), 'stores.yml');
  writeFileSync(
    STORES_FILE,
    `\ufeffstores:\r\n  far:\r\n    driver: s3\r\n    bucket: b\r\n    accessKey: a\r\n    secretKey: \${FAR}\r\n`,
  );
  expect(loadConfig({ STORES_FILE, FAR: 'hidden' }).stores.get('far').credentials.secretAccessKey).toBe(
    'hidden',
  );
  expect(() => loadConfig({ STORES_FILE })).toThrow('FAR must be a value for STORES_FILE');
  for (const [stores, message] of [
    [{ a: { driver: 's3' } }, 'stores.a.bucket must be'],
    [{ a: {} }, 'stores.a.paths must be'],
    [{ default: { replicas: ['default'] } }, 'stores.default.replicas must be another store'],
    [{ default: { waitForReplica: true } }, 'stores.default.replicas must be'],
    [{ a: { paths: 'x' }, default: { coldStore: 'a', coldAfter: 'long' } }, 'coldAfter must be a time'],
    [{ default: { replica: 'a' } }, '"replica" in "default" is none of'],
  ])
    expect(() => loadConfig({ STORES_FILE: storesFile(stores) })).toThrow(message);
});
