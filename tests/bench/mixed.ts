// Ten minutes of everything at once, with slow clients. BENCH_MINUTES changes the time.
import { expect } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { $ } from 'bun';
import { download } from '../support/client.ts';
import { lacks } from '../support/needs.ts';
import { CLEAN, check } from '../support/process.ts';
import {
  MiB,
  memoryOf,
  newService,
  printHead,
  printRow,
  randomFile,
  secondsOf,
  uploadRaw,
} from './measure.ts';
import { loadPhotos, unique } from './photos.ts';

const MINUTES = Number(process.env.BENCH_MINUTES ?? 10);
const SLOW_CLIENTS = 25;

const anyOf = (list) => list[Math.floor(Math.random() * list.length)];
const percentile = (values, part) => values.toSorted((a, b) => a - b)[Math.floor(values.length * part)];

/** For each kind of client: how many there are, their pause in ms, and what they do. */
async function clientsOf({ url, person }, waits) {
  const photos = await loadPhotos();
  const shown = [];
  const addPhoto = async () => {
    const asset = await person.upload('a.jpg', unique(anyOf(photos)), { isPublic: true });
    shown.push({ asset, bytes: await download(asset.variants.sm.url) });
  };
  await addPhoto();
  const large = await person.upload('a.bin', randomBytes(32 * MiB), { isPublic: true });
  const { path } = await randomFile(2 * MiB);
  return {
    photos: [2, 0, addPhoto],
    thumbnails: [
      4,
      15,
      async () => {
        // Half of them the newest, which is hot, and half any.
        const { asset, bytes } = Math.random() < 0.5 ? shown.at(-1) : anyOf(shown);
        waits.push(
          1000 *
            (await secondsOf(async () =>
              expect((await download(asset.variants.sm.url)).equals(bytes)).toBe(true),
            )),
        );
      },
    ],
    'new sizes': [
      1,
      500,
      async () => {
        const transform = { w: 100 + Math.floor(Math.random() * 900) };
        expect(
          String(await download((await person.sign(anyOf(shown).asset, { transform })).url)),
        ).toStartWith('RIFF');
      },
    ],
    'small files': [2, 100, async () => person.purge(await person.upload('a.bin', randomBytes(50_000)))],
    listings: [1, 200, async () => expect((await person.get('/api/assets?q=a')).items).not.toBeEmpty()],
    'slow downloads': [
      SLOW_CLIENTS,
      0,
      async () =>
        expect(
          await $`curl -sSf --limit-rate 500k -o /dev/null -w ${'%{size_download}'} ${large.url}`.json(),
        ).toBe(large.size),
    ],
    'slow uploads': [
      SLOW_CLIENTS,
      0,
      async () => {
        const asset = await uploadRaw({ url, person }, path, '--limit-rate', '50k');
        expect(asset.size).toBe(2 * MiB);
      },
    ],
  };
}

export async function run() {
  if (lacks('samples')) return console.log('\nThe mixed load needs SAMPLES_DIR.');
  await using service = await newService();
  const [waits, errors, done] = [[], [], {}];
  let isOver = false;
  const clients = Object.entries(await clientsOf(service, waits)).flatMap(([kind, [count, pause, act]]) =>
    Array.from({ length: count }, async () => {
      for (; !isOver; await Bun.sleep(pause)) {
        await act().catch((error) => errors.push(`${kind}: ${error.message}`));
        done[kind] = (done[kind] ?? 0) + 1;
      }
    }),
  );
  printHead('Mixed load', 'Minute', 'Median MiB', 'Peak MiB', 'Thumbnail median, ms', 'p99', 'Errors so far');
  for (let minute = 1; minute <= MINUTES; minute++) {
    const memory = [];
    for (const end = Date.now() + 60_000; Date.now() < end; await Bun.sleep(200))
      memory.push(memoryOf(service.child.pid));
    const times = waits.splice(0);
    const figures = [percentile(memory, 0.5), Math.max(...memory)].map(Math.round);
    printRow(
      minute,
      ...figures,
      ...[0.5, 0.99].map((part) => percentile(times, part).toFixed(1)),
      errors.length,
    );
  }
  isOver = true;
  await Promise.all(clients);
  console.log(
    `\n${Object.entries(done)
      .map(([kind, count]) => `${count} ${kind}`)
      .join(', ')}`,
  );
  expect(errors).toEqual([]);
  expect(await check(service, '--deep')).toMatchObject(CLEAN);
}
