// Upload times of the sample photos, and memory under a burst of large ones. Needs SAMPLES_DIR.
import { expect } from 'bun:test';
import sharp from 'sharp';
import { statusOf } from '../support/client.ts';
import { lacks, sample } from '../support/needs.ts';
import { measure, median, newService, printHead, printRow, secondsOf } from './measure.ts';
import { JPEGS, unique } from './photos.ts';

const timed = async (work) => (await secondsOf(work)) * 1000;

const enlarged = async (width, height) =>
  sharp(await sample('photos/iphone-12mp.jpg'))
    .resize(width, height, { fit: 'fill' })
    .withMetadata({ orientation: 6 })
    .jpeg({ quality: 92 })
    .toBuffer();

export async function run() {
  if (lacks('samples')) return console.log('\nThe image benchmark needs SAMPLES_DIR.');
  await using service = await newService();
  const { person } = service;
  const upload = async (bytes) =>
    expect(await person.upload('a', unique(bytes))).toMatchObject({ mimeType: 'image/webp', warnings: [] });
  const thumbnail = (await person.upload('a', await sample('photos/pigeon-6mp.jpg'), { isPublic: true }))
    .variants.xs.url;

  printHead(
    'Photos at once',
    'Photos',
    'Seconds',
    'Peak MiB, all processes',
    'Thumbnail meanwhile, median and worst ms',
  );
  for (const [name, count, bytes] of [
    ['24 MP JPEG', 50, await enlarged(6000, 4000)],
    ['200 MP JPEG', 1, await enlarged(16_320, 12_240)],
    ['12 MP HEIC', 10, await sample('photos/iphone-12mp.HEIC')],
  ]) {
    const waits = [];
    const prober = setInterval(
      async () => waits.push(await timed(async () => expect(await statusOf(thumbnail)).toBe(200))),
      100,
    );
    const { seconds, peak } = await measure(service.child.pid, () =>
      Promise.all(Array.from({ length: count }, () => upload(bytes))),
    );
    clearInterval(prober);
    printRow(
      `${count} × ${name}`,
      seconds.toFixed(1),
      peak.toFixed(0),
      `${median(waits).toFixed(0)}, ${Math.max(...waits).toFixed(0)}`,
    );
  }

  printHead('One photo, until all four sizes are durable', 'Photo', 'Median of 7, ms');
  for (const name of [...JPEGS, 'iphone-12mp.HEIC']) {
    const [bytes, times] = [await sample(`photos/${name}`), []];
    for (let n = 0; n < 7; n++) times.push(await timed(() => upload(bytes)));
    printRow(name, median(times).toFixed(0));
  }
}
