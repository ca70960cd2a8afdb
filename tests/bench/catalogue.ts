// The catalogue job on SQLite and local disk: a sheet and its photos in, a sheet of URLs out.
// BENCH_PRODUCTS sets the number of products. Each has three photos.
import { expect } from 'bun:test';
import { createClient } from '../../src/client/index.ts';
import { formOf, json } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { spawnService } from '../support/process.ts';
import { serveFiles } from '../support/sheets.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';
import { inLanes, measure, printHead, printRow, secondsOf } from './measure.ts';

const PRODUCTS = Number(process.env.BENCH_PRODUCTS ?? 2000);
const VIEWS = ['front', 'back', 'side'];
const NAMES_PER_MATCH = 5000;
const PROBE_GAP_MS = 5;

const skuAt = (index) => `AB-${String(index).padStart(6, '0')}`;

function sheetWith(count, images = () => '') {
  const row = (index) =>
    `${skuAt(index)},Linen shirt ${index},"Washed linen, in a loose cut. ${index}",yes,${images(skuAt(index))}\n`;
  return new Blob([
    'SKU,Name,Description,Published,Images\n',
    ...Array.from({ length: count }, (_, n) => row(n)),
  ]);
}

/** Starts a service. `step` prints the time and memory of some work, and how long another organisation waits. */
async function newShop(title) {
  const service = await spawnService(await newInstallation(SQLITE_LOCAL, { FETCH_ALLOW_PRIVATE: 'true' }));
  const [person, other] = [await service.person(), await service.person()];
  printHead(title, 'Step', 'Seconds', 'Peak MiB', 'Longest wait, ms');
  async function step(name, work) {
    let [longest, isOver] = [0, false];
    await other.get('/api/products');
    const probing = (async () => {
      for (; !isOver; await Bun.sleep(PROBE_GAP_MS))
        longest = Math.max(longest, await secondsOf(() => other.get('/api/products')));
    })();
    const { result, seconds, peak } = await measure(service.child.pid, work).finally(() => {
      isOver = true;
    });
    await probing;
    printRow(name, seconds.toFixed(2), peak.toFixed(0), (longest * 1000).toFixed(0));
    return result;
  }
  const { sheets } = createClient({ url: service.url, key: person.key });
  return { person, sheets, step, [Symbol.asyncDispose]: () => service[Symbol.asyncDispose]() };
}

async function importSheet({ sheets, step }, count) {
  const sheet = sheetWith(count);
  expect((await step('Preview', () => sheets.import(sheet, { dryRun: true }))).created).toBe(count);
  expect((await step('Import', () => sheets.import(sheet))).created).toBe(count);
}

async function exportAndImportAgain({ sheets, step }, count) {
  for (const format of ['csv', 'xlsx']) {
    const name = format.toUpperCase();
    const sheet = await step(`Export ${name}`, () => sheets.export({ format }));
    const result = await step(`Import that ${name}`, () => sheets.import(sheet));
    expect(result).toMatchObject({ unchanged: count, imagesToFetch: 0 });
  }
}

/** Sends the photos as the page does: their names are matched, and each product's are uploaded in order. */
async function addPhotos({ person, step }, photoNamed) {
  const names = Array.from({ length: PRODUCTS }, (_, n) =>
    VIEWS.map((view) => `${skuAt(n)}-${view}.jpg`),
  ).flat();
  const matches = await step('Match the photos', async () => {
    const all = [];
    for (let start = 0; start < names.length; start += NAMES_PER_MATCH) {
      const filenames = names.slice(start, start + NAMES_PER_MATCH);
      all.push(...(await json(person.send('POST', '/api/products/match', { filenames }))).items);
    }
    return all;
  });
  const galleries = [...Map.groupBy(matches, ({ products }) => products[0].id)];
  expect(galleries).toHaveLength(PRODUCTS);
  await step('Upload the photos', () =>
    inLanes(4, PRODUCTS, async (index) => {
      const [id, photos] = galleries[index];
      for (const { filename } of photos)
        await person.create(`/api/products/${id}/images`, formOf(filename, photoNamed(filename)));
    }),
  );
}

export async function run() {
  const picture = await photo(300, 200);
  // Bytes after a JPEG's end make each photo a different file.
  const photoNamed = (name) => Buffer.concat([picture, Buffer.from(name)]);
  {
    await using shop = await newShop(`${PRODUCTS} products with ${PRODUCTS * VIEWS.length} photos`);
    await importSheet(shop, PRODUCTS);
    await addPhotos(shop, photoNamed);
    await exportAndImportAgain(shop, PRODUCTS);
    using host = serveFiles((path) => new Response(photoNamed(path)));
    const progress = await shop.step('Fetch one more photo for each, by URL', async () => {
      const { id } = await shop.sheets.import(sheetWith(PRODUCTS, (sku) => `${host.url}/${sku}.jpg`));
      while ((await shop.sheets.progress(id)).waiting > 0) await Bun.sleep(200);
      return shop.sheets.progress(id);
    });
    expect(progress.fetched).toBe(PRODUCTS);
  }
  for (const count of [PRODUCTS, 10 * PRODUCTS]) {
    await using shop = await newShop(`A sheet of ${count} rows, without photos`);
    await importSheet(shop, count);
    await exportAndImportAgain(shop, count);
  }
}
