import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { $ } from 'bun';
import { Images } from '../../src/features/_core/images/index.ts';
import { json, problem, statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { spawnService } from '../support/process.ts';
import { newInstallation, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const decodersOf = async ({ child }) =>
  (await $`pgrep -P ${child.pid}`.nothrow().text()).split('\n').filter(Boolean).map(Number);

/** A service with one decoder, which has been started and then frozen. */
async function withFrozenDecoder(settings) {
  const service = await spawnService(
    await newInstallation(SQLITE_LOCAL, { IMAGE_WORKERS: '1', ...settings }),
  );
  const admin = await service.person();
  const first = await admin.upload('first.jpg', await photo(), { isPublic: true });
  const [decoder] = await decodersOf(service);
  process.kill(decoder, 'SIGSTOP');
  return { ...service, admin, first, decoder };
}

test('a full queue answers 503, while other requests are answered and nothing is left behind', async () => {
  await using service = await withFrozenDecoder({ IMAGE_QUEUE: '1' });
  const { admin, first } = service;
  const uploads = (await Promise.all([photo(), photo(), photo()])).map((bytes) =>
    admin.tryUpload('a.jpg', bytes),
  );
  const refused = await Promise.race(uploads);
  await problem(refused, 503, 'image_queue_full');
  expect(refused.headers.get('retry-after')).toBe('5');
  await problem(fetch(`${first.url}?w=64`), 503, 'image_queue_full');
  expect(await statusOf(first.url)).toBe(200);
  await admin.upload('a.txt', 'words');
  process.kill(service.decoder, 'SIGCONT');
  expect((await Promise.all(uploads)).map(({ status }) => status).sort()).toEqual([201, 201, 503]);
  await service.settled();
});

test('a decoder that dies once costs nothing, and a file that kills it again is kept with a warning', async () => {
  await using service = await withFrozenDecoder();
  const interrupted = service.admin.upload('a.jpg', await photo());
  await eventually(() =>
    service.db
      .selectFrom('blobLocations')
      .select('id')
      .where('state', '=', 'pending')
      .executeTakeFirstOrThrow(),
  );
  process.kill(service.decoder, 'SIGKILL');
  expect(await interrupted).toMatchObject({ mimeType: 'image/webp', warnings: [] });

  const bytes = await photo(4000, 3000);
  let asset;
  service.admin.upload('b.jpg', bytes).then((answer) => {
    asset = answer;
  });
  while (!asset) await $`pkill -KILL -P ${service.child.pid}`.nothrow().quiet();
  expect(asset.warnings).toMatchObject([
    { code: 'image_unreadable', message: expect.stringContaining('SIGKILL') },
  ]);
  await json(fetch(`${service.url}/health`));
  expect((await service.admin.upload('b.jpg', bytes)).mimeType).toBe('image/webp');
});

test('a file on which a decoder hangs is given up, and the next one works', async () => {
  const images = new Images({ workers: 1, queueLength: 1, timeLimitMs: 4000 });
  const folder = scratchFolder();
  const open = (name) => async () => ({ path: join(folder, name), [Symbol.asyncDispose]: async () => {} });
  // Reading from a pipe that nobody writes to never ends.
  await $`mkfifo ${join(folder, 'endless')}`;
  await Bun.write(join(folder, 'sound'), await photo());
  const [hung, next] = await Promise.all(
    ['endless', 'sound'].map((name) => images.normalise(open(name), 'image/jpeg')),
  );
  expect(hung.analysis.warnings[0].message).toContain('more than 4 seconds');
  expect(next.analysis.rendition).toBe('image');
  images.close();
});
