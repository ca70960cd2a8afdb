import { describe, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { download, statusOf } from '../support/client.ts';
import { keyOf, tamper } from '../support/damage.ts';
import { lacks } from '../support/needs.ts';
import { startService, useService } from '../support/service.ts';
import { newInstallation, SQLITE_S3, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const SIZES = [3000, 600_000];

function cachedFiles({ env }) {
  const cwd = env.STORE_CACHE_PATH;
  return [...new Bun.Glob('store-files*/*/*_').scanSync({ cwd, absolute: true })];
}

/** Uploads a file and downloads it once. Returns it with the path of its cached copy. */
async function cacheOne(service, size) {
  const bytes = randomBytes(size);
  const asset = await service.admin.upload('a.bin', bytes, { isPublic: true });
  const { blobId } = await service.db
    .selectFrom('assets')
    .select('blobId')
    .where('id', '=', asset.id)
    .executeTakeFirst();
  expect(await download(asset.url)).toEqual(bytes);
  const path = await eventually(() =>
    cachedFiles(service)
      .find((name) => name.includes(blobId))
      .toString(),
  );
  return { asset, bytes, path };
}

async function start(settings) {
  const service = await startService(
    await newInstallation(SQLITE_S3, { STORE_CACHE_PATH: scratchFolder(), ...settings }),
  );
  return Object.assign(service, { admin: await service.person() });
}

describe.skipIf(lacks('s3'))('the store cache', () => {
  const service = useService(SQLITE_S3, { STORE_CACHE_PATH: scratchFolder(), MEMORY_CACHE_SIZE: '100KiB' });

  test.each(SIZES)(
    'serves a file of %d bytes and its ranges without the store, until it is purged',
    async (size) => {
      const { asset, bytes, path } = await cacheOne(service, size);
      await tamper(service, await keyOf(service, asset), null);
      expect(await download(asset.url)).toEqual(bytes);
      const part = await fetch(asset.url, { headers: { range: 'bytes=5-9' } });
      expect(Buffer.from(await part.bytes())).toEqual(bytes.subarray(5, 10));
      await service.admin.purge(asset);
      await eventually(() => expect(cachedFiles(service)).not.toContain(path));
    },
  );

  test.each(SIZES)('replaces a torn or changed copy of %d bytes from the store', async (size) => {
    for (const damaged of [Buffer.alloc(100), Buffer.alloc(size)]) {
      const { asset, bytes, path } = await cacheOne(service, size);
      if (size === SIZES[0]) await download(asset.url);
      writeFileSync(path, damaged);
      expect(await download(asset.url)).toEqual(bytes);
      await eventually(() => expect(readFileSync(path).equals(bytes)).toBe(true));
    }
  });

  test('holds encrypted files only encrypted, and stays within its size', async () => {
    await using sealed = await start({
      ENCRYPTION_KEY: randomBytes(32).toString('base64'),
      STORE_CACHE_SIZE: '8KiB',
    });
    await cacheOne(sealed, 3000);
    await cacheOne(sealed, 3000);
    const { asset, bytes, path } = await cacheOne(sealed, 3000);
    expect(readFileSync(path).includes(bytes.subarray(0, 16))).toBe(false);
    await tamper(sealed, await keyOf(sealed, asset), null);
    expect(await download(asset.url)).toEqual(bytes);
    await eventually(() => expect(cachedFiles(sealed)).toHaveLength(2));
  });

  test('is not needed: files are served while its folder cannot be written', async () => {
    const file = join(scratchFolder(), 'a file');
    writeFileSync(file, '');
    await using blocked = await start({ STORE_CACHE_PATH: join(file, 'cache') });
    const { url } = await blocked.admin.upload('a.txt', 'text', { isPublic: true });
    expect([await statusOf(url), await statusOf(url), String(await download(url))]).toEqual([
      200,
      200,
      'text',
    ]);
  });
});

test('the store cache is refused inside a store, where a check would take its files for strays', () => {
  const home = scratchFolder();
  const settings = { LOCAL_STORAGE_PATH: home, STORE_CACHE_PATH: join(home, 'blobs/cache') };
  expect(() => loadConfig(settings)).toThrow('contains the cache folder');
});
