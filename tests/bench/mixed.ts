// An hour of everything at once, with slow clients, to see whether memory leaks. BENCH_MINUTES changes the time.
import { expect } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { $ } from 'bun';
import { download } from '../support/client.ts';
import { lacks } from '../support/needs.ts';
import { CLEAN, check } from '../support/process.ts';
import {
  MiB,
  median,
  memoryOf,
  newService,
  printHead,
  printRow,
  randomFile,
  secondsOf,
  uploadRaw,
} from './measure.ts';
import { loadPhotos, sum, unique } from './photos.ts';

const MINUTES = Number(process.env.BENCH_MINUTES ?? 60);
const SLOW_CLIENTS = 25;
/** Older photos are purged, since an hour of them would fill 50 GB. */
const PHOTOS_SHOWN = 1000;
/** A photo is purged only this many uploads after it was last offered to the other clients. */
const PHOTOS_RETIRED = 100;

const anyOf = (list) => list[Math.floor(Math.random() * list.length)];
const percentile = (values, part) => values.toSorted((a, b) => a - b)[Math.floor(values.length * part)];

/** For each kind of client: how many there are, their pause in ms, and what they do. */
async function clientsOf({ url, person }, waits) {
  const photos = await loadPhotos();
  const [shown, retired] = [[], []];
  const addPhoto = async () => {
    const asset = await person.upload('a.jpg', unique(anyOf(photos)), { isPublic: true });
    shown.push({ asset, bytes: await download(asset.variants.sm.url) });
    if (shown.length > PHOTOS_SHOWN) retired.push(shown.shift());
    if (retired.length > PHOTOS_RETIRED) await person.purge(retired.shift().asset);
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

/** The slope of the least-squares line through values at equal steps. */
function slope(values) {
  const offsets = values.map((_, at) => at - (values.length - 1) / 2);
  return sum(offsets.map((offset, at) => offset * values[at])) / sum(offsets.map((offset) => offset ** 2));
}

/** The heap is the least that a garbage collection left, which rises steadily if objects leak. */
async function watchOneMinute({ child: { pid }, person }) {
  const [all, main, heap, files] = [[], [], [], []];
  for (const end = Date.now() + 60_000; Date.now() < end; await Bun.sleep(200)) {
    all.push(memoryOf(pid));
    main.push(memoryOf(pid, { isAlone: true }));
    if (all.length % 10 !== 1) continue;
    const metrics = await (await person.send('GET', '/metrics')).text();
    heap.push(Number(/^stowage_process_heap_bytes (.*)$/m.exec(metrics)[1]) / MiB);
    files.push(readdirSync(`/proc/${pid}/fd`).length);
  }
  return {
    all: median(all),
    peak: Math.max(...all),
    main: median(main),
    heap: Math.min(...heap),
    files: median(files),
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
  const columns = ['All, median MiB', 'Peak', 'Main process', 'Its heap', 'Its open files'];
  printHead('Mixed load', 'Minute', ...columns, 'Thumbnail median, ms', 'p99', 'Errors so far');
  const minutes = [];
  for (let minute = 1; minute <= MINUTES; minute++) {
    const { all, peak, main, heap, files } = await watchOneMinute(service);
    minutes.push({ all, main, heap });
    const times = waits.splice(0);
    printRow(
      minute,
      ...[all, peak, main, heap, files].map(Math.round),
      ...[0.5, 0.99].map((part) => percentile(times, part).toFixed(1)),
      errors.length,
    );
  }
  const secondHalf = minutes.slice(Math.floor(MINUTES / 2));
  const trend = (name) => (60 * slope(secondHalf.map((minute) => minute[name]))).toFixed(1);
  console.log(
    `\nTrend of the second half, in MiB an hour: ${trend('all')} in all, ${trend('main')} in the main process, ${trend('heap')} in its heap.`,
  );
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
