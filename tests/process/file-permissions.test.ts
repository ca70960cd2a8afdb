import { expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { chmodSync, chownSync, existsSync, lstatSync, mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { download } from '../support/client.ts';
import { keyOf } from '../support/damage.ts';
import { photo } from '../support/images.ts';
import { cli } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const MAIN = join(import.meta.dir, '../../src/main.ts');
const SERVICE_USER = 65_534;
const isRoot = process.geteuid?.() === 0;

function serviceFolder() {
  const folder = scratchFolder();
  chownSync(folder, SERVICE_USER, SERVICE_USER);
  return folder;
}

/** Root obeys file modes once it gives up its right to read everything. */
const spawnAsOrdinaryUser = (env, command) =>
  Bun.spawn([...(isRoot ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search'] : []), ...command], {
    env: { PATH: process.env.PATH, HOME: process.env.HOME, ...env },
    stderr: 'pipe',
  });

const listAll = (folder) => readdirSync(folder, { recursive: true });
const notTheServices = (folder) =>
  listAll(folder).filter((name) => lstatSync(join(folder, name)).uid !== SERVICE_USER);

// Only root can give a file away, so for other users there is nothing to test.
if (isRoot) {
  test("commands run as root leave files and folders that belong to the service's user", async () => {
    const [data, backup, restored, source] = [
      serviceFolder(),
      serviceFolder(),
      serviceFolder(),
      scratchFolder(),
    ];
    // With encryption, a decoder reads its photo from a copy under cache/.
    const env = {
      LOCAL_STORAGE_PATH: join(data, 'storage'),
      ENCRYPTION_KEY: randomBytes(32).toString('base64'),
    };
    writeFileSync(join(source, 'photo.jpg'), await photo(), { mode: 0o600 });
    for (const name of ['a', 'b', 'c']) writeFileSync(join(source, name), name, { mode: 0o600 });

    for (const args of [
      ['users', 'add', 'admin@example.com', '--admin'],
      ['import', source],
      ['backup', backup],
    ])
      expect(await cli(env, args)).toMatchObject({ code: 0, err: '' });
    expect((await cli({ ...env, LOCAL_STORAGE_PATH: restored }, ['restore', backup])).code).toBe(0);

    expect(listAll(data)).toContain('storage/cache/spool');
    for (const folder of [data, backup, restored]) {
      expect(listAll(folder).length).toBeGreaterThan(10);
      expect(notTheServices(folder)).toEqual([]);
    }
  });
}

test('backup works below a folder that may be entered but not listed', async () => {
  const parent = scratchFolder();
  const [home, backup] = [join(parent, 'storage'), join(parent, 'backup')];
  mkdirSync(backup);
  await using service = await startService(await newInstallation(SQLITE_LOCAL, { LOCAL_STORAGE_PATH: home }));
  await (await service.person()).upload('a.txt', 'a');

  // Mode 0111 is to its owner what 0711 is to others.
  const run = (...command) => spawnAsOrdinaryUser(service.env, command);
  chmodSync(parent, 0o111);
  try {
    expect(await run('ls', parent).exited).not.toBe(0);
    const child = run(process.execPath, '--no-env-file', MAIN, 'backup', backup);
    expect([await child.stderr.text(), await child.exited]).toEqual(['', 0]);
  } finally {
    chmodSync(parent, 0o700);
  }
  expect(existsSync(join(backup, 'database.jsonl'))).toBe(true);
});

test('check reports an object that it may not read, goes on, and clears the finding once it may', async () => {
  await using service = await startService(await newInstallation(SQLITE_LOCAL));
  const admin = await service.person();
  const denied = await admin.upload('a', 'first');
  await admin.upload('b', 'second');
  const root = join(service.env.LOCAL_STORAGE_PATH, 'blobs');
  const object = join(root, await keyOf(service, denied));
  async function checkWithout(path) {
    const { mode } = lstatSync(path);
    chmodSync(path, 0);
    const child = spawnAsOrdinaryUser(service.env, [
      process.execPath,
      '--no-env-file',
      MAIN,
      'check',
      '--deep',
    ]);
    const result = [await child.stdout.text(), await child.exited];
    chmodSync(path, mode);
    return result;
  }
  expect(await checkWithout(object)).toEqual([
    expect.stringContaining('checked: 2. Missing: 0. Corrupt: 1.'),
    1,
  ]);
  expect(await checkWithout(dirname(object))).toEqual([
    expect.stringContaining('checked: 2. Missing: 0.'),
    1,
  ]);
  expect(await checkWithout(join(root, '.stowage-marker'))).toEqual(['', 2]);
  expect((await cli(service.env, ['check'])).code).toBe(0);
  expect(String(await download(denied.url))).toBe('first');
});
