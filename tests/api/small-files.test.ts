import { expect, spyOn, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { SmallFileReader } from '../../src/features/delivery/cache/small-files.ts';
import { download, problem } from '../support/client.ts';
import { keyOf, tamper } from '../support/damage.ts';
import { useService } from '../support/service.ts';
import { openRequest } from '../support/sockets.ts';
import { SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

// Room for lookups, but not for the bytes of these files, so that each response is read from disk.
const service = useService(SQLITE_LOCAL, { MEMORY_CACHE_SIZE: '50KiB' });

async function publish(size) {
  const bytes = randomBytes(size);
  const asset = await service.admin.upload('a.bin', bytes, { isPublic: true });
  expect(await download(asset.url)).toEqual(bytes);
  return { asset, bytes, path: new URL(asset.url).pathname };
}

test('a client that reads slowly gets its own bytes, although buffers are reused for others', async () => {
  const [mine, theirs] = [await publish(500_000), await publish(500_000)];
  const count = 24;
  using slow = await openRequest(service.url, 'GET', mine.path, {});
  slow.socket.pause();
  for (let n = 1; n < count; n++) {
    slow.socket.write(`GET ${mine.path} HTTP/1.1\r\nHost: localhost\r\n\r\n`);
    expect((await download(theirs.asset.url)).equals(theirs.bytes)).toBe(true);
  }
  slow.socket.resume();
  await eventually(() => expect(slow.received().split(mine.bytes.toString('latin1')).length).toBe(count + 1));
});

test('a file whose lookup is cached is reported once it is cut short, too long, gone or known to be corrupt', async () => {
  const { asset, bytes } = await publish(40_000);
  const key = await keyOf(service, asset);
  for (const stored of [bytes.subarray(1), Buffer.concat([bytes, bytes])]) {
    await tamper(service, key, stored);
    await problem(fetch(asset.url), 500, 'object_corrupt');
  }
  await tamper(service, key, null);
  await problem(fetch(asset.url), 500, 'object_missing');
  await tamper(service, key, randomBytes(bytes.length));
  await service.db.updateTable('blobLocations').set({ damage: 'corrupt' }).where('key', '=', key).execute();
  await problem(fetch(asset.url), 500, 'object_corrupt');
});

test.if(process.platform === 'linux')(
  'files are not read on the main thread for a while after a slow read',
  async () => {
    const folder = scratchFolder();
    const path = join(folder, 'a');
    writeFileSync(path, 'abc');
    const reader = new SmallFileReader([folder]);
    const read = () => reader.read(path, 3)?.length;
    await eventually(() => expect(read()).toBe(3));
    const start = performance.now() + 60_000;
    using clock = spyOn(performance, 'now')
      .mockReturnValueOnce(start)
      .mockReturnValue(start + 100);
    expect([read(), read()]).toEqual([3, undefined]);
    clock.mockReturnValue(start + 2000);
    expect(read()).toBe(3);
  },
);
