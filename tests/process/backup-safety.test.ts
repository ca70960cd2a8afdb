import { afterAll, beforeAll, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { openApp } from '../../src/app.ts';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { backUp } from '../../src/features/backups/backup.ts';
import { BackupFolder } from '../../src/features/backups/folder.ts';
import { restore } from '../../src/features/backups/restore.ts';
import { keyOf } from '../support/damage.ts';
import { cli } from '../support/process.ts';
import { helpersFor, quietLog, startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const UNWATCHED = { progress() {}, bad() {} };
const folderAt = ({ app }, path) => new BackupFolder(path, app.core.keyring);
const backUpTo = (site, path) => backUp(site.app.core, folderAt(site, path), UNWATCHED);
const restoreFrom = (site, path) => restore(site.app.core, folderAt(site, path), UNWATCHED);
const read = (folder, name = 'database.jsonl') => readFileSync(join(folder, name), 'utf8');
const contents = (folder) => [readdirSync(folder, { recursive: true }).sort(), read(folder)];

async function emptyInstallation() {
  const env = await newInstallation(SQLITE_LOCAL);
  const app = await openApp(loadConfig(env), quietLog);
  return { ...helpersFor(app, env), [Symbol.asyncDispose]: () => app[Symbol.asyncDispose]() };
}

/** The next reads of a key fail after their first bytes, with these error codes. */
const readFaults = new Map();
const storage = (real) =>
  Object.assign(Object.create(real), {
    async get(key, range) {
      const code = readFaults.get(key)?.shift();
      if (!code) return real.get(key, range);
      const bytes = Buffer.concat(await (await real.get(key, range)).toArray());
      async function* broken() {
        yield bytes.subarray(0, 1000);
        await Bun.sleep(0);
        throw Object.assign(new Error(code), { code });
      }
      return Readable.from(broken());
    },
  });

let source, admin;
beforeAll(async () => {
  source = await startService(await newInstallation(SQLITE_LOCAL), { storage });
  admin = await source.person();
  await admin.upload('first.txt', 'first');
});
afterAll(() => source[Symbol.asyncDispose]());

async function newBackup({ named = true } = {}) {
  const folder = join(scratchFolder(), 'not/there/yet');
  await backUpTo(source, folder);
  const field = `"installation":"${source.app.core.database.id}",`;
  expect(read(folder)).toContain(field);
  if (!named) writeFileSync(join(folder, 'database.jsonl'), read(folder).replace(field, ''));
  return folder;
}

for (const named of [true, false]) {
  const kind = named ? 'a folder' : 'a folder of the first release, which names no installation,';

  test(`${kind} refuses other installations, whether empty or in use`, async () => {
    const folder = await newBackup({ named });
    const before = contents(folder);
    await using other = await emptyInstallation();
    await expect(backUpTo(other, folder)).rejects.toThrow('a backup of another installation');
    await other.person({ organisation: admin.organisation });
    await expect(backUpTo(other, folder)).rejects.toThrow('a backup of another installation');
    expect(contents(folder)).toEqual(before);
    expect(await backUpTo(source, folder)).toMatchObject({ copied: 0, bad: 0 });
  });

  test(`${kind} passes to the installation restored from it, unless it has a newer backup`, async () => {
    const folder = await newBackup({ named });
    const copy = scratchFolder();
    cpSync(folder, copy, { recursive: true });
    await using restored = await emptyInstallation();
    await restoreFrom(restored, folder);
    await backUpTo(source, copy);
    await expect(backUpTo(restored, copy)).rejects.toThrow('a backup of another installation');
    for (const _ of [1, 2]) await backUpTo(restored, folder);
    expect(read(folder)).toContain(`"installation":"${restored.app.core.database.id}"`);
  });
}

test('the previous database copy is kept, can be restored, and is not replaced by a damaged one', async () => {
  const asset = await admin.upload('purged.txt', 'purged by mistake');
  const folder = await newBackup();
  const first = read(folder);
  await admin.purge(asset);
  await backUpTo(source, folder);
  expect([read(folder, 'database.previous.jsonl'), read(folder).includes('"path":"purged.txt","')]).toEqual([
    first,
    false,
  ]);

  await using other = await emptyInstallation();
  for (const damaged of [read(folder).slice(0, -30), 'garbage', '']) {
    writeFileSync(join(folder, 'database.jsonl'), damaged);
    await expect(backUpTo(other, folder)).rejects.toThrow('a backup of another installation');
    await backUpTo(source, folder);
    expect(read(folder, 'database.previous.jsonl')).toBe(first);
  }

  expect(await cli(other.env, ['restore', folder, '--previous'])).toMatchObject({ code: 0, err: '' });
  expect(await other.db.selectFrom('assets').select('id').execute()).toContainEqual({ id: asset.id });
});

test('a backup that is too damaged to identify is left alone', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'database.jsonl'), 'null\n');
  await expect(backUpTo(source, folder)).rejects.toThrow('too damaged to tell');
  expect(contents(folder)).toEqual([['database.jsonl'], 'null\n']);
});

test('a half-restored installation cannot be backed up', async () => {
  const folder = await newBackup();
  await using target = await emptyInstallation();
  const cutOff = {
    progress() {
      throw new Error('cut off');
    },
  };
  await expect(restore(target.app.core, folderAt(target, folder), cutOff)).rejects.toThrow('cut off');
  await expect(backUpTo(target, scratchFolder())).rejects.toThrow('restore has not finished');
});

test('an unreadable object costs a backup only that file, and a broken connection costs nothing', async () => {
  const folder = await newBackup();
  const bytes = randomBytes(5000);
  const unreadable = await admin.upload('unreadable.bin', randomBytes(5000));
  const interrupted = await admin.upload('interrupted.bin', bytes);
  readFaults.set(await keyOf(source, unreadable), Array(10).fill('EIO'));
  readFaults.set(await keyOf(source, interrupted), ['ECONNRESET', 'ECONNRESET']);
  const bad = [];
  const observer = { progress() {}, bad: ({ sha256 }) => bad.push(sha256) };
  expect(await backUp(source.app.core, folderAt(source, folder), observer)).toMatchObject({
    copied: 1,
    bad: 1,
  });
  expect([bad, readFaults.get(await keyOf(source, interrupted))]).toEqual([[unreadable.original.sha256], []]);
  expect(Buffer.concat(await Array.fromAsync(folderAt(source, folder).read(interrupted.original)))).toEqual(
    bytes,
  );
  expect(read(folder)).toContain('interrupted.bin');

  readFaults.clear();
  expect(await backUpTo(source, folder)).toMatchObject({ copied: 1, bad: 0 });
});
