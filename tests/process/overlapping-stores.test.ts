import { expect, test } from 'bun:test';
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { tamper } from '../support/damage.ts';
import { cli } from '../support/process.ts';
import { keysInStore, startService } from '../support/service.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, SQLITE_S3, scratchFolder } from '../support/stacks.ts';
import { storesFile } from '../support/stores.ts';

const loading = (stores, settings) => () =>
  loadConfig({ LOCAL_STORAGE_PATH: scratchFolder(), STORES_FILE: storesFile(stores), ...settings });

test('folders that overlap are refused, also through links and before they exist', () => {
  const top = scratchFolder();
  const at = (path) => join(top, path);
  mkdirSync(at('a'));
  symlinkSync(at('a'), at('link'));
  symlinkSync('a/later', at('dangling'));
  for (const inner of ['a/b/c', 'link/b', 'dangling']) {
    expect(loading({ one: { paths: at(inner) }, two: { paths: at('a') } })).toThrow(
      `${at(inner)} of the store "one" lies inside ${at('a')} of the store "two"`,
    );
    expect(loading({ default: { paths: [at('a'), at(inner)] } })).toThrow('lies inside');
  }
  expect(loading({ default: { paths: [at('a'), at('link')] } })).toThrow('is the same place as');
  expect(loading({ one: { paths: at('a') }, two: { paths: at('ab') } })).not.toThrow();
});

test('a store may not hold the database or the cache, nor lie in the cache', () => {
  const top = scratchFolder();
  const home = { LOCAL_STORAGE_PATH: join(top, 'home') };
  expect(loading({ default: { paths: top } }, home)).toThrow('contains the storage folder');
  expect(loading({ default: { paths: top } }, { DATABASE_URL: `sqlite:${top}/db/a.sqlite` })).toThrow(
    'contains the database',
  );
  expect(loading({ one: { paths: join(top, 'home/cache/x') } }, home)).toThrow('inside the cache folder');
  expect(loading({ one: { paths: join(top, 'home/more') } }, home)).not.toThrow();
});

test('buckets and containers that overlap are refused', () => {
  const s3 = (bucket, endpoint) => ({ driver: 's3', bucket, endpoint });
  const azure = (container, connectionString = 'AccountName=me;AccountKey=a2V5') => ({
    driver: 'azure',
    container,
    connectionString,
  });
  for (const [one, two] of [
    [s3('b'), s3('b', 'https://s3.eu-north-1.amazonaws.com')],
    [s3('b'), s3('b/inner')],
    [s3('inner', 'https://s3.example/b'), s3('b', 'https://s3.example')],
    [azure('c'), azure('c/inner')],
    [
      azure('c'),
      azure('inner', 'BlobEndpoint=https://me.blob.core.windows.net/c;SharedAccessSignature=sig=x'),
    ],
  ])
    expect(loading({ one, two })).toThrow('Stores must not overlap');
  for (const [one, two] of [
    [s3('b'), s3('b2')],
    [s3('b'), s3('b', 'https://s3.example')],
    [s3('b/one'), s3('b/two')],
    [azure('c'), azure('c', 'AccountName=you;AccountKey=a2V5')],
  ])
    expect(loading({ one, two })).not.toThrow();
});

onStacks(
  'removing strays',
  (stack) => {
    test('spares another store, installation or backup inside the store', async () => {
      await using outer = await startService(await newInstallation(stack));
      const { S3_BUCKET, S3_ENDPOINT, LOCAL_STORAGE_PATH } = outer.env;
      const nested = S3_BUCKET
        ? { S3_ENDPOINT: `${S3_ENDPOINT}/${S3_BUCKET}`, S3_BUCKET: 'inner' }
        : { LOCAL_STORAGE_PATH: join(LOCAL_STORAGE_PATH, 'blobs/inner') };
      await using inner = await startService(await newInstallation(stack, nested));
      await (await inner.person()).upload('a', 'the only copy');
      for (const key of ['backup/blobs/aa/bb', 'backup/database.jsonl']) await tamper(outer, key, 'kept');
      const before = await keysInStore(outer.env);
      for (const key of ['000/stray', 'inner2/stray']) await tamper(outer, key, 'stray');

      const { code, out, err } = await cli(outer.env, ['check', '--remove-strays']);
      expect([code, out]).toEqual([0, expect.stringContaining('Strays removed: 2.')]);
      expect(err).toMatch(/Skipped "backup\/".*\nSkipped "inner\/"/);
      expect(await keysInStore(outer.env)).toEqual(before);
    });
  },
  { stacks: [SQLITE_LOCAL, SQLITE_S3] },
);
