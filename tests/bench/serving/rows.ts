import { join } from 'node:path';
import sharp from 'sharp';
import { FileUrls } from '../../../src/features/delivery/index.ts';
import { download, json } from '../../support/client.ts';
import { freePort } from '../../support/ports.ts';
import { spawnServer } from '../../support/process.ts';
import { inLanes, median, memoryOf, printRow } from '../measure.ts';
import { runRounds, spread } from '../turns.ts';
import { headAgainAndAgain, prepareLoad } from './load.ts';
import { writeInto } from './seed.ts';

export const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 3);

const BROWSER_HEADERS = {
  'User-Agent':
    'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0.0.0 Safari/537.36',
  Accept: 'image/avif,image/webp,image/apng,image/svg+xml,image/*,*/*;q=0.8',
  'Accept-Encoding': 'gzip, deflate, br, zstd',
  'Accept-Language': 'en-GB,en;q=0.9',
  Origin: 'https://shop.example',
  Referer: 'https://shop.example/collections/linen',
  Cookie: `session=${'a'.repeat(120)}; basket=${'b'.repeat(60)}; consent=all`,
  'Sec-Fetch-Dest': 'image',
  'Sec-Fetch-Mode': 'cors',
  'Sec-Fetch-Site': 'cross-site',
};
/** Enough passes for every file to be taken into memory. */
const WARM_UP = { passes: 4 };
const UPLOADS_PER_SECOND = 50;

const targetOf = (url) => url.slice(new URL(url).origin.length);
const atStowage = (files) =>
  files.map(({ number, urlKey }) => ({ number, path: `/storage/${urlKey}/original.bin` }));
const atNginx = (files) => files.map(({ number, key }) => ({ number, path: `/${key}` }));

const inTurns = (...contenders) => runRounds(ROUNDS, contenders);

function print(work, source, [ours, theirs], floor) {
  const ratio = median(ours) / median(theirs);
  const target = floor ? `≥ ${floor}${ratio < floor ? ', **missed**' : ''}` : '';
  printRow(work, source, spread(ours), spread(theirs), ratio.toFixed(2), target);
}

/** By default both servers are asked for all the seeded files. `during` runs beside each of Stowage's rounds. */
async function compare({ service, nginx, files, filler }, options = {}) {
  const { ours = atStowage(files), theirs = atNginx(files), headers, warmUp = WARM_UP, during } = options;
  const stowage = await prepareLoad(service.url, ours, { filler, headers });
  const peer = await prepareLoad(nginx.url, theirs, { filler, headers });
  await stowage(warmUp);
  return inTurns(during ? () => during(stowage()) : stowage, peer);
}

/** Gives nginx a copy of what each URL returns. */
async function comparePictures(bench, urls, headers) {
  const [ours, theirs] = [[], []];
  await inLanes(2, urls.length, async (index) => {
    const key = `pictures/${crypto.randomUUID()}.webp`;
    writeInto(bench.nginx.folder, key, await download(urls[index], { headers }));
    const file = join(bench.nginx.folder, key);
    ours.push({ file, path: targetOf(urls[index]) });
    theirs.push({ file, path: `/${key}` });
  });
  const size = ours.reduce((sum, { file }) => sum + Bun.file(file).size, 0) / ours.length;
  return { kB: Math.round(size / 1000), figures: await compare(bench, { ours, theirs, headers }) };
}

function signed({ service, files }, signaturesPerFile) {
  const urls = new FileUrls(service.app.core);
  const expires = Date.now() + 3600_000;
  return files.flatMap(({ number, urlKey }) =>
    Array.from({ length: signaturesPerFile }, (_, index) => ({
      number,
      path: targetOf(urls.signed({ urlKey, fileName: 'original.bin' }, expires + index).url),
    })),
  );
}

/** Each round is one pass over files that neither server has been asked for. */
async function firstPasses({ service, nginx, files, filler }) {
  const size = Math.floor(files.length / ROUNDS);
  const contender = (origin, requests) => async () =>
    (await prepareLoad(origin, requests.splice(0, size), { filler }))({ passes: 1 });
  return inTurns(contender(service.url, atStowage(files)), contender(nginx.url, atNginx(files)));
}

/** Enlarged noise, which compresses about as well as a photo. */
async function uploadPhoto({ person }, width, height) {
  const noise = { type: 'gaussian', mean: 128, sigma: 40 };
  const grain = await sharp({ create: { width: 160, height: 120, channels: 3, noise } })
    .png()
    .toBuffer();
  return person.upload('a.jpg', await sharp(grain).resize(width, height).jpeg().toBuffer(), {
    isPublic: true,
  });
}

export const LOCAL_ROWS = {
  async hot(bench) {
    const { variants } = await uploadPhoto(bench.service, 1600, 1200);
    const { kB, figures } = await comparePictures(bench, [variants.sm.url]);
    print(`One thumbnail of ${kB} kB`, 'memory', figures, 0.7);
  },
  async random(bench) {
    print('4,000 public files of 30 kB, at random', 'memory', await compare(bench), 0.4);
  },
  async browser(bench) {
    print("The same with a browser's headers", 'memory', await compare(bench, { headers: BROWSER_HEADERS }));
  },
  async signed(bench) {
    print('The same by signed URLs', 'memory', await compare(bench, { ours: signed(bench, 1) }));
  },
  async signatures(bench) {
    const figures = await compare(bench, { ours: signed(bench, 25), warmUp: { seconds: 2 } });
    print('The same with 25 signatures for each', 'memory', figures);
  },
  async path(bench) {
    await bench.service.person.patch('/api/buckets/default', { servesByPath: true });
    const ours = bench.files.map(({ number, bucketId, path }) => ({
      number,
      path: `/storage/b/${bucketId}/${path}`,
    }));
    print('The same by path', 'memory', await compare(bench, { ours }));
  },
  async uploads(bench) {
    async function during(load) {
      const uploads = [];
      const { url, person } = bench.service;
      const send = (body) =>
        fetch(`${url}/api/uploads?filename=a.bin`, { method: 'POST', headers: person.headers, body });
      const upload = () => uploads.push(json(send(crypto.getRandomValues(new Uint8Array(50_000))), 201));
      const timer = setInterval(upload, 1000 / UPLOADS_PER_SECOND);
      const rate = await load.finally(() => clearInterval(timer));
      await Promise.all(uploads);
      return rate;
    }
    await during(Bun.sleep(1000));
    print(
      `The same while Stowage takes ${UPLOADS_PER_SECOND} uploads a second`,
      'memory',
      await compare(bench, { during }),
    );
  },
  async conditional(bench) {
    const { files, nginx } = bench;
    const ours = atStowage(files).map(({ path }, index) => ({ path, etag: `"${files[index].sha256}"` }));
    const theirs = [];
    for (const { path } of atNginx(files))
      theirs.push({ path, etag: (await fetch(nginx.url + path, { method: 'HEAD' })).headers.get('etag') });
    print(
      'The same with If-None-Match',
      'cached lookups',
      await compare(bench, { ours, theirs, warmUp: { passes: 1 } }),
    );
  },
  async head({ service, nginx, files, filler }) {
    await (await prepareLoad(service.url, atStowage(files), { filler }))({ passes: 1 });
    const figures = await inTurns(
      () => headAgainAndAgain(service.url, atStowage(files), filler.length + 8),
      () => headAgainAndAgain(nginx.url, atNginx(files), filler.length + 8),
    );
    print('The same with HEAD', 'cached lookups', figures);
  },
  async transforms(bench) {
    const urls = [];
    for (let index = 0; index < 25; index++) {
      const { url } = await uploadPhoto(bench.service, 900, 600);
      urls.push(...[256, 384, 640, 750].map((width) => `${url}?w=${width}&format=auto`));
    }
    const { kB, figures } = await comparePictures(bench, urls, {
      ...BROWSER_HEADERS,
      Accept: 'image/webp,*/*',
    });
    print(`100 transforms of ${kB} kB, with \`format=auto\``, 'memory', figures);
  },
};

export const MANY_FILES_ROWS = {
  async cold(bench) {
    print('The first request for each of 100,000 files', 'database, page cache', await firstPasses(bench));
  },
  async many(bench) {
    const figures = await compare(bench, { warmUp: { passes: 1 } });
    const memory = Math.round(memoryOf(bench.service.child.pid));
    print(`100,000 files at random, in a process of ${memory} MiB`, 'cached lookups, page cache', figures);
  },
};

export const REMOTE_ROWS = {
  async 's3 first'(bench) {
    print(
      'PostgreSQL and S3: the first request for each of 4,000 files',
      'database, S3',
      await firstPasses(bench),
    );
  },
  async 's3 memory'(bench) {
    print('The same 4,000 at random', 'memory', await compare(bench));
  },
  async 's3 disk'(bench) {
    const env = { ...bench.service.env, PORT: String(freePort()), MEMORY_CACHE_SIZE: '12MiB' };
    await using _ = await spawnServer(env);
    const service = { url: `http://127.0.0.1:${env.PORT}` };
    print(
      'The same with memory for only 5% of them',
      'cached lookups, store cache',
      await compare({ ...bench, service }, { warmUp: { passes: 2 } }),
    );
  },
};
