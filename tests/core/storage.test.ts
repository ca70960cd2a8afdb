import { afterAll, beforeAll, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { $ } from 'bun';
import { loadConfig } from '../../src/features/_core/config/index.ts';
import { createStorage } from '../../src/features/_core/storage/index.ts';
import { LocalStorage } from '../../src/features/_core/storage/local.ts';
import { MARKER_KEY } from '../../src/features/_core/storage/marker-file.ts';
import { newContainer, startAzurite } from '../support/daemons.ts';
import { lacks } from '../support/needs.ts';
import { keysInStore } from '../support/service.ts';
import {
  newBucket,
  newInstallation,
  onStacks,
  SQLITE_LOCAL,
  SQLITE_S3,
  scratchFolder,
} from '../support/stacks.ts';
import { storesFile } from '../support/stores.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;
const open = (env) => createStorage(loadConfig(env).stores.get('default'), 2 ** 30);

function* pieces(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

let azurite;
beforeAll(async () => {
  azurite = await startAzurite();
});
afterAll(() => azurite[Symbol.asyncDispose]());

const AZURE = { name: 'Azurite', needs: [], settings: () => newContainer(azurite.connectionString) };
const DISKS = {
  name: 'several disks',
  needs: [],
  settings() {
    const paths = [1, 2, 3].map(() => scratchFolder());
    return { STORES_FILE: storesFile({ default: { paths } }), TEST_DISKS: paths };
  },
};

onStacks(
  'the storage contract',
  (stack) => {
    let env;
    let storage;
    const read = async (key, range) => buffer(await storage.get(key, range));
    const unfinished = async (key) => (await keysInStore(env)).filter((found) => found.startsWith(key));
    beforeAll(async () => {
      env = await newInstallation(stack, await stack.settings?.());
      storage = await open(env);
    });

    test.each([0, 1, 70_001, 5 * MiB, 5 * MiB + 1, 25 * MiB + 7])(
      'gives back %i bytes as they were put',
      async (size) => {
        const bytes = randomBytes(size);
        await storage.put(`sizes/${size}`, pieces(bytes, 65_537));
        expect((await read(`sizes/${size}`)).equals(bytes)).toBe(true);
        expect(await storage.stat(`sizes/${size}`)).toEqual({ key: `sizes/${size}`, size });
      },
    );

    test.each([0, 70_001])('gives back %i bytes that were put under a pending key', async (size) => {
      const bytes = randomBytes(size);
      await storage.put(`pending/${size}`, pieces(bytes, 65_537), { isPending: true });
      expect((await read(`pending/${size}`)).equals(bytes)).toBe(true);
    });

    test('takes thousands of tiny chunks', async () => {
      const bytes = randomBytes(9000);
      await storage.put('tiny/chunks', pieces(bytes, 3));
      expect(await read('tiny/chunks')).toEqual(bytes);
    });

    test('reads a range with both ends included', async () => {
      await storage.put('range/a', [Buffer.from('0123456789')]);
      expect(String(await read('range/a', { start: 0, end: 0 }))).toBe('0');
      expect(String(await read('range/a', { start: 3, end: 9 }))).toBe('3456789');
    });

    test('says that a key is missing, and deletes it without complaint', async () => {
      await storage.put('gone/a', [Buffer.from('x')]);
      await storage.delete('gone/a');
      await storage.delete('gone/a');
      await storage.delete('never/there');
      expect(await storage.stat('gone/a')).toBeNull();
      await expect(storage.get('gone/a')).rejects.toMatchObject({ code: 'object_missing' });
    });

    test.each([10, 20 * MiB])(
      "passes on the source's error after %i bytes, and keeps nothing",
      async (size) => {
        const failure = new Error('the source broke');
        async function* broken() {
          yield Buffer.alloc(size);
          throw failure;
        }
        await expect(storage.put('broken/a', broken())).rejects.toBe(failure);
        expect(await unfinished('broken/')).toEqual([]);
      },
    );

    test('shows nothing of an unfinished put, and deleting the key removes its bytes', async () => {
      const gate = Promise.withResolvers();
      async function* stalled() {
        yield Buffer.alloc(9 * MiB);
        await gate.promise;
      }
      const outcome = storage.put('stalled/a', stalled()).then(
        () => 'stored',
        () => 'failed',
      );
      await eventually(async () => expect(await unfinished('stalled/')).toHaveLength(1));
      expect(await storage.stat('stalled/a')).toBeNull();
      expect(await Array.fromAsync(storage.list('stalled/'))).toEqual([]);
      await storage.delete('stalled/a');
      gate.resolve();
      expect(await outcome).toBe('failed');
      expect(await unfinished('stalled/')).toEqual([]);
    });

    test('lists by prefix, in key order, past a page of a thousand', async () => {
      const keys = Array.from({ length: 1010 }, (_, n) => `list/${n % 7}${n % 2 ? '/' : '-'}${n}`);
      for (const group of Map.groupBy(keys, (_, n) => Math.floor(n / 50)).values()) {
        await Promise.all(group.map((key) => storage.put(key, [Buffer.from('ab')])));
      }
      expect(await Array.fromAsync(storage.list('list/'))).toEqual(
        keys.sort().map((key) => ({ key, size: 2 })),
      );
      expect(await Array.fromAsync(storage.list('list/', keys[500]), ({ key }) => key)).toEqual(
        keys.slice(501),
      );
      expect(await Array.fromAsync(storage.list('list/3'), ({ key }) => key)).toEqual(
        keys.filter((key) => key.startsWith('list/3')),
      );
    });

    // The Azure driver neither copies nor assembles, so uploads to it are streamed.
    if (stack === AZURE) return;

    test('copies an object, which then outlives any change to its source', async () => {
      const bytes = randomBytes(70_000);
      await storage.put('copied/from', [bytes]);
      const whole = [{ key: 'copied/from', start: 0, size: bytes.length, isWhole: true }];
      expect([whole, [...whole, ...whole]].map(storage.copier.accepts)).toEqual([true, false]);
      await storage.copier.copy('copied/to', whole);
      await storage.put('copied/from', [Buffer.from('other')]);
      await storage.delete('copied/from');
      expect((await read('copied/to')).equals(bytes)).toBe(true);
      await expect(storage.copier.copy('copied/again', whole)).rejects.toMatchObject({
        code: expect.stringMatching(/^(object_missing|storage_unavailable)$/),
      });
      expect(await unfinished('copied/')).toEqual(['copied/to']);
    });

    test('assembles parts that come in any order, and deletes a draft whole', async () => {
      const { assembler } = storage;
      const size = assembler.minPartSize;
      const bytes = randomBytes(size + 3);
      const begin = async (key) => ({ key, handle: await assembler.start(key) });
      const putFirst = (draft) =>
        assembler.putPart(draft, { number: 1, start: 0, size }, pieces(bytes.subarray(0, size), 1001));
      const putLast = (draft) =>
        assembler.putPart(draft, { number: 2, start: size, size: 3 }, [bytes.subarray(size)]);
      const [kept, dropped] = [await begin('drafts/kept'), await begin('drafts/dropped')];
      const receipts = [await putLast(kept), await putFirst(kept)].reverse();
      await assembler.join?.(
        kept,
        receipts.map((receipt, at) => ({ number: at + 1, receipt })),
      );
      expect((await read('drafts/kept')).equals(bytes)).toBe(true);

      await putLast(dropped);
      await storage.delete(dropped.key);
      await expect(putLast(dropped)).rejects.toMatchObject({ code: 'object_missing' });
      expect(await unfinished('drafts/')).toEqual(['drafts/kept']);
    });
  },
  { stacks: [SQLITE_LOCAL, SQLITE_S3, DISKS, AZURE] },
);

test.skipIf(lacks('s3'))('a refusal by S3 is not read as "not there"', async () => {
  const storage = await open({ ...(await newBucket()), S3_SECRET_KEY: 'wrong' });
  for (const call of ['stat', 'get', 'delete'])
    await expect(storage[call]('a/b')).rejects.toMatchObject({ code: 'storage_unavailable' });
});

test.each([true, false])(
  'a write leaves nothing on a disk that went away meanwhile (pending: %p)',
  async (isPending) => {
    const root = scratchFolder();
    const storage = new LocalStorage(root, 'ours');
    await storage.put(MARKER_KEY, [Buffer.from('ours')]);
    function* body() {
      rmSync(join(root, MARKER_KEY));
      yield randomBytes(1000);
    }
    await expect(storage.put('abc/def', body(), { isPending })).rejects.toMatchObject({
      code: 'store_mismatch',
    });
    expect(readdirSync(join(root, 'abc'))).toEqual([]);
  },
);

test.skipIf(process.platform !== 'linux')(
  'a pending write that runs out of room leaves nothing',
  async () => {
    const root = scratchFolder();
    const script = `import { LocalStorage } from ${JSON.stringify(Bun.resolveSync('../../src/features/_core/storage/local.ts', import.meta.dir))};
    const put = new LocalStorage(${JSON.stringify(root)}).put('a', [Buffer.alloc(200_000)], { isPending: true });
    console.log(await put.catch(({ code }) => code));`;
    const limited = `trap '' XFSZ; ulimit -f 100; exec "$0" -e "$1"`;
    expect(await $`sh -c ${limited} ${process.execPath} ${script}`.text()).toBe('storage_full\n');
    expect(readdirSync(root)).toEqual([]);
  },
);

test('a refusal by Azure is not read as "not there"', async () => {
  const env = await newContainer(azurite.connectionString);
  const wrongKey = {
    AZURE_CONNECTION_STRING: azurite.connectionString.replace(/AccountKey=[^;]+/, 'AccountKey=d3Jvbmc='),
  };
  for (const mistake of [wrongKey, { AZURE_CONTAINER: 'absent' }]) {
    const storage = await open({ ...env, ...mistake });
    for (const call of ['stat', 'get', 'delete'])
      await expect(storage[call]('a/b')).rejects.toMatchObject({ code: 'storage_unavailable' });
  }
});

test('an S3 copy keeps to the limits on the size and number of its parts', async () => {
  const { planCopy } = await import('../../src/features/_core/storage/s3-copy.ts');
  const piece = (size) => ({ key: 'a', start: 0, size, isWhole: true });
  const GiB = 1024 * MiB;
  expect(planCopy([piece(5 * GiB)])).toEqual([piece(5 * GiB)]);
  for (const size of [5 * GiB + 1, 5000 * GiB]) {
    const parts = planCopy([piece(size)]);
    expect(new Set(parts.slice(0, -1).map((part) => part.size)).size).toBe(1);
    expect(parts.every((part, at) => part.start === at * parts[0].size && !part.isWhole)).toBe(true);
    expect(parts.at(-1).start + parts.at(-1).size).toBe(size);
  }
  expect(planCopy([piece(5 * MiB - 1), piece(1)])).toBeUndefined();
  expect(planCopy(Array(10_001).fill(piece(5 * MiB)))).toBeUndefined();
});
