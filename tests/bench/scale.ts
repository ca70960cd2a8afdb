// Each job at its usual size and at ten times that, in a new process.
import { expect } from 'bun:test';
import { join } from 'node:path';
import { $ } from 'bun';
import { download } from '../support/client.ts';
import { lacks } from '../support/needs.ts';
import { scratchFolder } from '../support/stacks.ts';
import {
  inLanes,
  MiB,
  measure,
  newService,
  printHead,
  printRow,
  randomFile,
  secondsOf,
  uploadRaw,
} from './measure.ts';
import { loadPhotos, unique } from './photos.ts';
import { smallUploadsTo } from './side-by-side/small.ts';
import { fetchAgainAndAgain } from './wrk.ts';

/** Each prepares its work, which gives the figure. */
const JOBS = {
  'A file of 500 MiB, and of 5,000: seconds': async ({ url, person }, times) => {
    const { path, sha256 } = await randomFile(times * 500 * MiB);
    await $`sync`;
    return () =>
      secondsOf(async () => {
        const asset = await uploadRaw({ url, person }, path);
        expect(asset.original.sha256).toBe(sha256);
      });
  },
  '`dd` with fsync of the same files: seconds': async (_, times) => {
    const { path } = await randomFile(times * 500 * MiB);
    await $`sync`;
    return () => secondsOf(() => $`dd if=${path} of=${path}.copy bs=1M conv=fsync status=none`);
  },
  '24 photos by 8 clients, and 240 by 80: seconds': async ({ person }, times) => {
    const photos = await loadPhotos();
    return () =>
      secondsOf(() =>
        inLanes(8 * times, 24 * times, async (n) =>
          expect((await person.upload('a.jpg', unique(photos[n % photos.length]))).mimeType).toBe(
            'image/webp',
          ),
        ),
      );
  },
  '50 kB uploads by 32 clients for 3 s, and by 320 for 30 s: ms each': (service, times) => async () =>
    1000 / (await smallUploadsTo(service, { clients: 32 * times, seconds: 3 * times })).rate,
  'A thumbnail for 64 clients, and for 640: µs each': async ({ person }, times) => {
    const { url } = (await person.upload('a.jpg', (await loadPhotos())[2], { isPublic: true })).variants.sm;
    const path = join(scratchFolder(), 'a.webp');
    await Bun.write(path, await download(url));
    return async () => 1e6 / (await fetchAgainAndAgain(url, path, { clients: 64 * times, seconds: 5 })).rate;
  },
};

export async function run() {
  if (lacks('samples') || !Bun.which('wrk'))
    return console.log('\nThe scale benchmark needs SAMPLES_DIR and wrk.');
  printHead('Ten times the size', 'Job', 'Usual', 'Ten times', 'Peak MiB, usual', 'Ten times');
  for (const [name, prepare] of Object.entries(JOBS)) {
    const runs = [];
    for (const times of [1, 10]) {
      await using service = await newService();
      runs.push(await measure(service.child.pid, await prepare(service, times)));
    }
    printRow(
      name,
      ...runs.map(({ result }) => result.toPrecision(3)),
      ...runs.map(({ peak }) => peak.toFixed(0)),
    );
  }
}
