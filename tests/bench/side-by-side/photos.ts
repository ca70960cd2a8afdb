import { expect } from 'bun:test';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import sharp from 'sharp';
import { RECIPES } from '../../../src/features/_core/images/index.ts';
import { encode } from '../../../src/features/_core/images/worker/encode.ts';
import { download, formOf, json } from '../../support/client.ts';
import { sample } from '../../support/needs.ts';
import { SQLITE_LOCAL } from '../../support/stacks.ts';
import { inLanes, median, newService, perSecond, printRow } from '../measure.ts';
import { startPeer } from '../peers/index.ts';
import {
  cameraPhotos,
  cpuTimeOf,
  JPEGS,
  loadPhotos,
  psnrAgainst,
  sizesOf,
  sum,
  unique,
  varied,
} from '../photos.ts';
import { inTurns, printComparison, spread } from '../turns.ts';

const PHOTOS = Number(process.env.BENCH_PHOTOS ?? 8);
const AT_ONCE = 8;
const SMALL_PICTURES = 40;
const WIDTHS = [200, 320, 450, 600, 750, 900, 1100, 1400];

async function expectWebp(bytes, side, measured = Math.max) {
  const { format, width, height } = await sharp(bytes).metadata();
  expect([format, measured(width, height)]).toEqual(['webp', side]);
  return bytes;
}

const toStowage = (person) => async (bytes) =>
  sizesOf(await person.upload('a.jpg', bytes, { isPublic: true }));
const toPlain = (plain) => (bytes) =>
  json(fetch(`${plain.url}/upload`, { method: 'POST', body: formOf('a.jpg', bytes) }), 201);

/** Uploads photos and fetches their four sizes. The clock leaves out preparing the files and checking the results. */
async function publish(upload, originals, side = 1920) {
  const [files, copies] = [originals.map(unique), []];
  const rate = await perSecond(files.length, () =>
    inLanes(AT_ONCE, files.length, async (n) => {
      copies[n] = await Promise.all((await upload(files[n])).map((url) => download(url)));
    }),
  );
  for (const sizes of copies)
    for (const [at, { longestSide }] of RECIPES.entries())
      await expectWebp(sizes[at], Math.min(side, longestSide));
  return { rate, originals, copies };
}

/** Returns a function that publishes the photos, a little different at each call. */
function publisher(upload, photos, side) {
  let round = 0;
  return () => {
    const originals = photos.map((photo) => varied(photo, round));
    round++;
    return publish(upload, originals, side);
  };
}

/** Returns a function that gives the CPU milliseconds of one decode to 1920 pixels and four encodes, for each photo. */
async function timeCodecs(originals) {
  const scaled = (bytes, side) =>
    sharp(bytes, { ignoreIcc: true }).resize(side, side, { fit: 'inside' }).raw();
  const inputs = await Promise.all(
    originals.map((bytes) =>
      Promise.all(
        RECIPES.map(({ longestSide }) => scaled(bytes, longestSide).toBuffer({ resolveWithObject: true })),
      ),
    ),
  );
  return async () => {
    const before = process.cpuUsage();
    await inLanes(availableParallelism(), originals.length, async (n) => {
      await scaled(originals[n], 1920).toBuffer();
      for (const [at, { data, info }] of inputs[n].entries())
        await encode(sharp(data, { raw: { ...info, premultiplied: false } }), 'webp', RECIPES[at].quality);
    });
    const { user, system } = process.cpuUsage(before);
    return (user + system) / 1000 / originals.length;
  };
}

async function printQuality(originals, ...sides) {
  const kB = sides.map((copies) => [sum(copies.flat().map(({ length }) => length)) / 1000]);
  printComparison('Their kB', 'plain handler', kB, { atMost: 1.06 });
  const [ours, theirs] = [[], []];
  await inLanes(availableParallelism(), originals.length, async (n) => {
    const psnr = await psnrAgainst(originals[n]);
    const [own, plains] = await Promise.all(sides.map((copies) => Promise.all(copies[n].map(psnr))));
    ours.push(...own);
    theirs.push(...plains);
  });
  const [mine, plains] = [ours, theirs].map((values) => sum(values) / values.length);
  const worst = Math.min(...ours.map((psnr, at) => psnr - theirs[at]));
  printRow(
    'Their mean PSNR, dB',
    'plain handler',
    mine.toFixed(2),
    plains.toFixed(2),
    `${(mine - plains).toFixed(2)} dB, worst ${worst.toFixed(2)}`,
    `≥ -0.5${mine - plains >= -0.5 ? '' : ', **missed**'}`,
  );
}

/** Compares a set of photos, whose numbers start at `first`. */
const comparePhotos = (name, first, profile) =>
  async function compare({ person, child }) {
    await using plain = await startPeer('plain');
    const originals = await cameraPhotos(PHOTOS, first, profile);
    const publishToStowage = publisher(toStowage(person), originals);
    const measureCodecs = await timeCodecs(originals);
    const codecs = [await measureCodecs()];
    const [ours, theirs] = await inTurns(
      async () => {
        const before = cpuTimeOf(child.pid);
        const result = await publishToStowage();
        return { ...result, cpu: (cpuTimeOf(child.pid) - before) / PHOTOS };
      },
      publisher(toPlain(plain), originals),
    );
    codecs.push(await measureCodecs());
    const rates = [ours, theirs].map((rounds) => rounds.map(({ rate }) => rate));
    printComparison(`${name} photos a second, 8 at a time`, 'plain handler', rates, { atLeast: 1.8 });
    const cpu = ours.map(({ cpu }) => cpu);
    const share = `${((100 * sum(codecs)) / codecs.length / median(cpu)).toFixed(0)}% in the codecs`;
    printRow('Their CPU ms each', 'one decode, four encodes', spread(cpu), spread(codecs), share, '');
    printRow(
      'Cores that they keep busy',
      '',
      spread(ours.map(({ cpu, rate }) => (cpu * rate) / 1000)),
      '',
      '',
      '',
    );
    await printQuality(ours[0].originals, ours[0].copies, theirs[0].copies);
  };

/** A service that has idled for a minute has no decoder processes either. */
async function coldBurst() {
  const originals = await cameraPhotos(AT_ONCE, 3 * PHOTOS);
  const rates = await inTurns(
    async () => {
      await using service = await newService();
      return (await publisher(toStowage(service.person), originals)()).rate;
    },
    async () => {
      await using plain = await startPeer('plain');
      return (await publisher(toPlain(plain), originals)()).rate;
    },
  );
  printComparison('sRGB photos a second, the first 8 after a start', 'plain handler', rates, {
    atLeast: 1.8,
  });
}

async function smallPictures({ person }) {
  await using plain = await startPeer('plain');
  const source = await sharp(await sample('photos/pigeon-6mp.jpg'))
    .resize(900)
    .toBuffer();
  const originals = await Promise.all(
    Array.from({ length: SMALL_PICTURES }, (_, n) =>
      sharp(source)
        .extract({ left: n * 7, top: n * 4, width: 300, height: 200 })
        .jpeg()
        .toBuffer(),
    ),
  );
  const results = await inTurns(
    ...[toStowage(person), toPlain(plain)].map((upload) => publisher(upload, originals, 300)),
  );
  const rates = results.map((rounds) => rounds.map(({ rate }) => rate));
  printRow(
    'Pictures of 300 × 200 a second, 8 at a time',
    'plain handler',
    ...rates.map(spread),
    (median(rates[0]) / median(rates[1])).toFixed(2),
    '',
  );
}

async function heic(service) {
  await using portable = await newService(SQLITE_LOCAL, { HEIC_SYSTEM_DECODER: 'false' });
  const [asHeic, asJpeg] = [await sample('photos/iphone-12mp.HEIC'), await sample('photos/iphone-12mp.jpg')];
  const [system, webAssembly, jpeg] = await inTurns(
    ...[
      [service, asHeic],
      [portable, asHeic],
      [service, asJpeg],
    ].map(
      ([{ person }, bytes]) =>
        async () =>
          1000 / (await publish(toStowage(person), [bytes])).rate,
    ),
  );
  const compare = (decoder, times) =>
    printComparison(`One 12 MP HEIC ${decoder}, ms`, 'the same as JPEG', [times, jpeg], { atMost: 3 });
  if (service.output().includes("the system's libde265")) compare("with the system's libde265", system);
  compare('in WebAssembly', webAssembly);
}

export const PHOTO_PARTS = {
  'photos-untagged': comparePhotos('Untagged sRGB', 0),
  'photos-srgb': comparePhotos('Tagged sRGB', PHOTOS, 'srgb'),
  'photos-p3': comparePhotos('Display P3', 2 * PHOTOS, 'p3'),
  'photos-cold': coldBurst,
  'photos-300px': smallPictures,
  'photos-heic': heic,
};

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
