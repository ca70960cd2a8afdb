import { expect } from 'bun:test';
import { join } from 'node:path';
import sharp from 'sharp';
import { download, formOf, json } from '../../support/client.ts';
import { inLanes, perSecond, printRow } from '../measure.ts';
import { startPeer } from '../peers/index.ts';
import { JPEGS, loadPhotos, psnrOf, sizesOf, unique } from '../photos.ts';
import { inTurns, printComparison } from '../turns.ts';

const PHOTOS = 48;
const SIDES = [1920, 1200, 480, 160];
const WIDTHS = [200, 320, 450, 600, 750, 900, 1100, 1400];

const sum = (values) => values.reduce((total, value) => total + value, 0);

async function expectWebp(bytes, side, measured = Math.max) {
  const { format, width, height } = await sharp(bytes).metadata();
  expect([format, measured(width, height)]).toEqual(['webp', side]);
  return bytes;
}

export async function photos({ person }) {
  await using plain = await startPeer('plain');
  const originals = await loadPhotos();
  const ways = [
    async (bytes) => sizesOf(await person.upload('a.jpg', bytes, { isPublic: true })),
    (bytes) => json(fetch(`${plain.url}/upload`, { method: 'POST', body: formOf('a.jpg', bytes) }), 201),
  ].map((upload) => async (original) => {
    const urls = await upload(unique(original));
    return Promise.all(urls.map(async (url, at) => expectWebp(await download(url), SIDES[at])));
  });
  const rates = await inTurns(
    ...ways.map(
      (way) => () => perSecond(PHOTOS, () => inLanes(8, PHOTOS, (n) => way(originals[n % originals.length]))),
    ),
  );
  printComparison('Photos a second, 8 at a time, until four sizes are served', 'plain handler', rates, {
    atLeast: 1.8,
  });

  const [ours, theirs] = await Promise.all(
    ways.map(async (way) => {
      const results = [];
      for (const original of originals)
        for (const copy of await way(original))
          results.push({ kB: copy.length / 1000, psnr: await psnrOf(copy, original) });
      return results;
    }),
  );
  const kB = [ours, theirs].map((results) => [sum(results.map(({ kB }) => kB))]);
  printComparison('Their kB', 'plain handler', kB, { atMost: 1.06 });
  const [mine, plains] = [ours, theirs].map(
    (results) => sum(results.map(({ psnr }) => psnr)) / results.length,
  );
  const worst = Math.min(...ours.map(({ psnr }, at) => psnr - theirs[at].psnr));
  printRow(
    'Their mean PSNR, dB',
    'plain handler',
    mine.toFixed(2),
    plains.toFixed(2),
    `${(mine - plains).toFixed(2)} dB, worst ${worst.toFixed(2)}`,
    `≥ -0.5${mine - plains >= -0.5 ? '' : ', **missed**'}`,
  );
}

export async function sizes({ person }) {
  await using ipx = await startPeer('ipx');
  const originals = await loadPhotos();
  const wishes = WIDTHS.flatMap((w) => originals.map((_, at) => ({ at, w })));
  const fetchAll = (urls) =>
    perSecond(urls.length, () =>
      inLanes(4, urls.length, async (n) =>
        expectWebp(await download(urls[n]), wishes[n].w, (width) => width),
      ),
    );
  // New copies for each round, so that no result can come from a cache.
  const rates = await inTurns(
    async () => {
      const assets = await Promise.all(originals.map((bytes) => person.upload('a.jpg', unique(bytes))));
      const signed = wishes.map(({ at, w }) => person.sign(assets[at], { transform: { w, format: 'webp' } }));
      return fetchAll((await Promise.all(signed)).map(({ url }) => url));
    },
    async () => {
      const names = JPEGS.map((name) => `${crypto.randomUUID()}-${name}`);
      for (const [at, name] of names.entries())
        await Bun.write(join(ipx.folder, name), unique(originals[at]));
      return fetchAll(wishes.map(({ at, w }) => `${ipx.url}/w_${w},f_webp/${names[at]}`));
    },
  );
  printComparison('New sizes a second, 4 at a time', 'ipx', rates, { atLeast: 1.3 });
}
