import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download, problem } from '../support/client.ts';
import { keyOf, tamper } from '../support/damage.ts';
import { stage } from '../support/direct.ts';
import { expectQuarters, photo } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { CLEAN, check, cli } from '../support/process.ts';
import { keysInStore, startService } from '../support/service.ts';
import { startRelay } from '../support/sockets.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, SQLITE_S3, scratchFolder } from '../support/stacks.ts';

const pathsIn = (findings) =>
  findings.flatMap(({ assets }) => assets.map(({ path, as }) => `${as} ${path}`)).sort();

async function start(stack, settings) {
  const service = await startService(await newInstallation(stack, settings));
  return Object.assign(service, { admin: await service.person() });
}

onStacks('check', (stack) => {
  test('finds what is missing, of the wrong size, changed and stray, and names the assets', async () => {
    await using service = await start(stack);
    const [gone, short, changed] = await Promise.all(
      ['gone', 'short', 'changed'].map((name) => service.admin.upload(name, `${name} bytes`)),
    );
    await service.admin.upload('gone twin', 'gone bytes');
    await stage(service.admin, Buffer.from('unfinished'));
    expect(await check(service, '--deep')).toEqual(CLEAN);

    await tamper(service, await keyOf(service, gone), null);
    await tamper(service, await keyOf(service, short), 'sh');
    await tamper(service, await keyOf(service, changed), 'CHANGED bytes');
    for (const key of ['000/stray', 'zzz/a "b" é.txt']) await tamper(service, key, 'unknown');
    const quick = await check(service);
    expect([quick.code, pathsIn(quick.missing), pathsIn(quick.corrupt)]).toEqual([
      1,
      ['original gone', 'original gone twin'],
      ['original short'],
    ]);
    expect(quick.strays).toEqual([
      { store: 'default', key: '000/stray', size: 7 },
      { store: 'default', key: 'zzz/a "b" é.txt', size: 7 },
    ]);
    expect(pathsIn((await check(service, '--deep')).corrupt)).toEqual(['original changed', 'original short']);
    expect((await cli(service.env, ['check'])).out).toContain(`original of "changed" (${changed.id})`);
    await problem(fetch(changed.url), 500, 'object_corrupt');
    await problem(fetch(gone.url), 500, 'object_missing');
    const metrics = await (await service.admin.send('GET', '/metrics')).text();
    for (const line of ['missing_blobs 1', 'corrupt_blobs 2', 'stray_objects 2'])
      expect(metrics).toContain(`\nstowage_${line}\n`);

    await cli(service.env, ['gc', '--grace', '0']);
    expect((await check(service, '--repair')).strays).toHaveLength(2);
    expect((await check(service, '--remove-strays')).strays).toEqual([]);
    expect(await keysInStore(service.env)).toHaveLength(2);
  });

  test('repairs variants from their original, and originals from a backup', async () => {
    await using service = await start(stack);
    const bytes = await photo(2000, 1000);
    const [first, second] = [
      await service.admin.upload('first.jpg', bytes),
      await service.admin.upload('second.jpg', await photo()),
    ];
    const backup = scratchFolder();
    await cli(service.env, ['backup', backup]);
    await tamper(service, await keyOf(service, first, 'sm'), null);
    await tamper(service, await keyOf(service, first, 'full'), Buffer.alloc(first.size));
    expect(pathsIn((await check(service)).missing)).toEqual(['variant first.jpg']);
    expect(await check(service, '--deep', '--repair')).toEqual(CLEAN);
    for (const { url } of [first, first.variants.sm]) await expectQuarters(await download(url));

    await tamper(service, await keyOf(service, first), Buffer.from(bytes).fill(9, 5000, 6000));
    await tamper(service, await keyOf(service, first, 'xs'), null);
    await tamper(service, await keyOf(service, second), null);
    const unaided = await check(service, '--repair');
    expect([pathsIn(unaided.corrupt), pathsIn(unaided.missing)]).toEqual([
      ['original first.jpg'],
      ['original second.jpg', 'variant first.jpg'],
    ]);
    expect((await cli(service.env, ['check', '--repair', '--backup', scratchFolder()])).err).toContain(
      'holds no finished backup',
    );
    expect(await check(service, '--repair', '--backup', backup)).toEqual(CLEAN);
    expect(await download(first.original.url)).toEqual(bytes);

    const ofEarlierVersion = await keyOf(service, first, 'md');
    await service.admin.send('PUT', `/api/assets/${first.id}/content`, 'replaced');
    await tamper(service, ofEarlierVersion, null);
    expect(await check(service, '--repair')).toEqual(CLEAN);
    await service.settled();
  });

  test('is not needed for uploading the same content again to heal it', async () => {
    await using service = await start(stack);
    const bytes = await photo();
    const [text, image] = [
      await service.admin.upload('a.txt', 'sound'),
      await service.admin.upload('a.jpg', bytes),
    ];
    await tamper(service, await keyOf(service, text), 'SOUND');
    await tamper(service, await keyOf(service, image), null);
    await tamper(service, await keyOf(service, image, 'xs'), 'rubbish');
    const again = [await service.admin.upload('b.txt', 'sound'), await service.admin.upload('b.jpg', bytes)];
    for (const { url } of [text, again[0]]) expect(String(await download(url))).toBe('sound');
    expect(await download(image.original.url)).toEqual(bytes);
    await expectQuarters(await download(image.variants.xs.url));
    await service.settled();
    expect(await check(service, '--deep')).toEqual(CLEAN);
  });

  test('finds nothing false under live traffic, and sweeps beside it take nothing', async () => {
    await using service = await start(stack);
    const kept = new Map();
    let isBusy = true;
    const traffic = [1, 2, 3].map(async () => {
      while (isBusy) {
        const bytes = Math.random() < 0.3 ? Buffer.from('shared') : randomBytes(2000);
        const asset = await service.admin.upload('a', bytes);
        if (Math.random() < 0.8) await service.admin.purge(asset);
        else kept.set(asset.url, bytes);
      }
    });
    try {
      for (let round = 0; round < 3; round++) {
        const [found, ...sweeps] = await Promise.all([
          check(service, '--deep', '--remove-strays'),
          cli(service.env, ['gc']),
          cli(service.env, ['gc']),
        ]);
        expect([found, ...sweeps.map(({ err }) => err)]).toEqual([CLEAN, '', '']);
      }
    } finally {
      isBusy = false;
      await Promise.all(traffic);
    }
    for (const [url, bytes] of kept) expect(await download(url)).toEqual(bytes);
    await service.settled();
  }, 120_000);

  test('as the scrub goes on where it was stopped, on one node only', async () => {
    await using service = await start(stack);
    const assets = await Promise.all(
      [1, 2, 3, 4, 5, 6].map((n) => service.admin.upload(`${n}`, `file ${n}`)),
    );
    await tamper(service, await keyOf(service, assets[0]), 'FILE 1');
    const { checker, core } = service.app;
    const stopping = new AbortController();
    const scan = core.ledger.scan.bind(core.ledger);
    const seen = [];
    core.ledger.scan = async function* (options) {
      for await (const found of scan(options)) {
        if (seen.push(found.key) === 3) stopping.abort();
        yield found;
      }
    };
    await expect(checker.scrubIfDue(stopping.signal)).rejects.toThrow();
    const running = new AbortController().signal;
    await checker.scrubIfDue(running);
    expect(seen).toHaveLength(3);
    await service.db
      .updateTable('checks')
      .set({ touchedAt: new Date(0) })
      .execute();
    await Promise.all([checker.scrubIfDue(running), checker.scrubIfDue(running)]);
    await checker.scrubIfDue(running);
    expect(seen).toEqual(await keysInStore(service.env));
    expect(await service.admin.get('/api/status')).toMatchObject({
      lastCheck: { kind: 'scrub', objects: 6, corrupt: 1 },
      damaged: [{ damage: 'corrupt', assets: [{ id: assets[0].id }] }],
    });
  });
});

onStacks('gc', (stack) => {
  test('counts in a dry run what it then removes', async () => {
    await using service = await start(stack);
    const [orphaned, kept] = [
      await service.admin.upload('a.jpg', await photo()),
      await service.admin.upload('kept', 'kept'),
    ];
    await service.admin.upload('temporary', 'temporary', { temporary: true });
    await stage(service.admin, Buffer.from('unfinished'));
    await service.db.deleteFrom('assets').where('id', '=', orphaned.id).execute();
    await service.db
      .updateTable('assets')
      .set({ expiresAt: new Date(0) })
      .where('expiresAt', 'is not', null)
      .execute();
    const before = await keysInStore(service.env);
    const counted = /1 {2}unfinished.*\n +1 {2}temporary.*\n.*\n +1 {2}unused blobs/;
    expect((await cli(service.env, ['gc', '--grace', '0', '--dry-run'])).out).toMatch(counted);
    expect(await keysInStore(service.env)).toEqual(before);
    expect((await cli(service.env, ['gc', '--grace', '0'])).out).toMatch(counted);
    expect(await keysInStore(service.env)).toEqual([await keyOf(service, kept)]);
  });
});

test('a deletion that keeps failing holds up no other, and is done by a later sweep', async () => {
  let stubborn;
  const storage = (real) =>
    Object.assign(Object.create(real), {
      delete: (key) => (key === stubborn ? Promise.reject(new Error('refused')) : real.delete(key)),
    });
  await using service = await startService(await newInstallation(SQLITE_LOCAL), { storage });
  const admin = await service.person();
  const asset = await admin.upload('a.jpg', await photo());
  stubborn = await keyOf(service, asset);
  await admin.purge(asset);
  await expect(service.app.maintenance.sweep(900)).rejects.toThrow('refused');
  expect(await keysInStore(service.env)).toEqual([stubborn]);
  stubborn = undefined;
  await service.app.maintenance.sweep(900);
  expect(await keysInStore(service.env)).toEqual([]);
});

test.skipIf(lacks('s3'))(
  'a store that stops answering is an error, and nothing is called missing',
  async () => {
    using relay = await startRelay(process.env.TEST_S3_ENDPOINT);
    await using service = await start(SQLITE_S3, { S3_ENDPOINT: relay.url });
    for (let n = 0; n < 20; n++) await service.admin.upload('a', `${n}`);
    relay.cutAfter(6000);
    expect(await cli(service.env, ['check', '--deep', '--json'])).toMatchObject({
      code: 2,
      out: '',
      err: expect.stringContaining('store cannot be used'),
    });
    expect((await service.admin.get('/api/status')).damaged).toEqual([]);
  },
);
