import { expect, test } from 'bun:test';
import { createBarrier } from '../support/barrier.ts';
import { download, formOf, json, problem, statusOf } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { startService, useService } from '../support/service.ts';
import { newInstallation, onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

function shopOf(person) {
  return {
    product: async (fields) =>
      `/api/products/${(await person.create('/api/products', { name: 'Mug', ...fields })).id}`,
    addPhoto: async (path, fields, bytes) =>
      person.create(`${path}/images`, formOf('a.jpg', bytes ?? (await photo()), fields)),
    images: async (path) => (await person.get(path)).images,
  };
}

const unsigned = (url) => url.split('?')[0];

onStacks('a product', (stack) => {
  const barrier = createBarrier();
  const service = useService(stack, {}, barrier.wrappers);
  const newShop = async () => {
    const person = await service.person();
    return { ...person, ...shopOf(person) };
  };

  test('is made, changed, found by its words, and hidden from other organisations', async () => {
    const shop = await newShop();
    const path = await shop.product({
      name: 'Crème brûlée dish',
      sku: 'D_100%',
      description: 'Line one\nLine two',
    });
    await shop.product({ name: 'Teapot', sku: 'DX100' });
    await problem(shop.send('POST', '/api/products', { name: 'Other', sku: 'DX100' }), 409, 'sku_taken');
    await problem(shop.send('PATCH', path, { name: ' ' }), 422, 'invalid_field');
    expect(await shop.patch(path, { published: true })).toMatchObject({
      sku: 'D_100%',
      description: 'Line one\nLine two',
      published: true,
      images: [],
    });
    const found = async (q) =>
      (await shop.get(`/api/products?q=${encodeURIComponent(q)}`)).items.map(({ sku }) => sku);
    expect(await Promise.all(['DISH creme', '100', 'd_1', '%', "'\0"].map(found))).toEqual([
      ['D_100%'],
      ['DX100', 'D_100%'],
      ['D_100%'],
      ['D_100%'],
      [],
    ]);
    await problem(service.admin.send('GET', path), 404, 'product_not_found');
    await problem(
      service.admin.send('POST', `${path}/images`, formOf('a.jpg', await photo())),
      404,
      'product_not_found',
    );
  });

  test('has WebP images within 1200 px, private while it is a draft', async () => {
    const shop = await newShop();
    const path = await shop.product();
    const image = await shop.addPhoto(path, { alt: 'Front', isPublic: true }, await photo(2000, 1000));
    expect(image).toMatchObject({
      sortOrder: 0,
      alt: 'Front',
      width: 1200,
      height: 600,
      variants: { xs: { width: 160 } },
    });
    expect(await shapeOf(await download(image.url))).toBe('webp 1200x600');
    const open = async () => [
      await statusOf(unsigned(image.url)),
      await statusOf((await shop.get(path)).url),
    ];
    expect(await open()).toEqual([404, 404]);
    expect((await shop.patch(path, { published: true })).images[0].url).toBe(unsigned(image.url));
    expect(await open()).toEqual([200, 200]);
    await problem(
      shop.send('PATCH', `/api/assets/${image.assetId}`, { isPublic: false }),
      409,
      'visibility_conflict',
    );
    await shop.patch(path, { published: false });
    expect(await open()).toEqual([404, 404]);
  });

  test('refuses what is not a readable image, with the reason, and keeps nothing of it', async () => {
    const shop = await newShop();
    const path = await shop.product();
    const before = await service.settled();
    const refusal = async (body) =>
      (await problem(shop.send('POST', `${path}/images`, body), 415, 'not_an_image')).detail;
    expect(await refusal(formOf('a.jpg', 'words'))).toContain('text/plain');
    expect(await refusal(formOf('a.jpg', (await photo()).subarray(0, 40)))).toContain('cannot be read');
    expect([await shop.assets(), await service.settled()]).toEqual([[], before]);
    await refusal({ assetId: (await shop.upload('a.txt', 'words')).id });
    await problem(
      shop.send('POST', `${path}/images`, {
        assetId: (await service.admin.upload('a.jpg', await photo())).id,
      }),
      404,
      'asset_not_found',
    );
    await problem(shop.send('POST', `${path}/images`, {}), 422, 'invalid_field');

    const { assetId } = await shop.addPhoto(path, { path: 'used.jpg' });
    await problem(shop.tryUpload('used.jpg', 'words', { overwrite: true }), 415, 'not_an_image');
    expect((await shop.get(`/api/assets/${assetId}`)).mimeType).toBe('image/webp');
  });

  test('holds its files: an uploaded one goes with its last use, one from the library stays', async () => {
    const shop = await newShop();
    const [first, second] = [
      await shop.product({ name: 'First', published: true }),
      await shop.product({ name: 'Second', published: true }),
    ];
    const uploaded = await shop.addPhoto(first);
    const picked = await shop.upload('library.jpg', await photo());
    await shop.create(`${second}/images`, { assetId: uploaded.assetId });
    await shop.create(`${first}/images`, { assetId: picked.id });
    const refusal = await problem(
      shop.send('DELETE', `/api/assets/${uploaded.assetId}`),
      409,
      'asset_in_use',
    );
    expect(refusal.usedBy.map(({ name }) => name).sort()).toEqual(['First', 'Second']);
    expect(refusal.detail).toContain('product "First"');

    await shop.delete(first);
    expect(await statusOf(uploaded.url)).toBe(200);
    await shop.delete(second);
    expect(await shop.assets()).toMatchObject([{ id: picked.id, isPublic: false }]);
    await service.settled();
  });

  test('has its images reordered, described, replaced and removed', async () => {
    const shop = await newShop();
    const path = await shop.product();
    const [a, b, c] = [
      await shop.addPhoto(path),
      await shop.addPhoto(path, { alt: 'Side' }),
      await shop.addPhoto(path),
    ];
    const reorder = (ids) => shop.send('PUT', `${path}/images/order`, { ids });
    await json(reorder([c.id, b.id]));
    for (const ids of [[a.id, a.id], ['unknown']]) await problem(reorder(ids), 422, 'invalid_field');
    expect(
      await shop.patch(`${path}/images/${b.id}`, formOf('new.jpg', await photo(100, 100))),
    ).toMatchObject({ id: b.id, sortOrder: 1, alt: 'Side', width: 100 });
    expect(await statusOf(b.url)).toBe(404);
    await shop.patch(`${path}/images/${a.id}`, { alt: 'Back' });
    await shop.delete(`${path}/images/${c.id}`);
    expect(await shop.images(path)).toMatchObject([
      { id: b.id, sortOrder: 0 },
      { id: a.id, sortOrder: 1, alt: 'Back' },
    ]);
    expect(await shop.assets()).toHaveLength(2);
  });

  test('loses nothing to racing attaches, replaces, reorders and publishing', async () => {
    const shop = await newShop();
    const path = await shop.product();
    const [a, b] = [await shop.addPhoto(path), await shop.addPhoto(path)];
    const picked = await Promise.all([1, 2, 3, 4, 5].map(async () => shop.upload('p.jpg', await photo())));
    await Promise.all([
      ...picked.map(({ id }) => shop.create(`${path}/images`, { assetId: id })),
      ...[1, 2, 3].map(() => shop.addPhoto(path)),
      ...[1, 2, 3].map(async () => shop.patch(`${path}/images/${a.id}`, formOf('r.jpg', await photo()))),
      ...[
        [a.id, b.id],
        [b.id, a.id],
      ].map((ids) => json(shop.send('PUT', `${path}/images/order`, { ids }))),
      shop.patch(path, { published: true }),
    ]);
    const images = await shop.images(path);
    expect(images.map((image) => image.sortOrder)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect((await shop.assets()).map(({ id }) => id).sort()).toEqual(
      images.map(({ assetId }) => assetId).sort(),
    );
    for (const { url } of images) expect(await statusOf(unsigned(url))).toBe(200);
  });

  test('and a racing delete of its image never both succeed', async () => {
    const shop = await newShop();
    const path = await shop.product();
    const races = [
      async (add, remove) => (await barrier.interleave(1, add, remove)).results,
      async (add, remove) => (await barrier.interleave(1, remove, add)).results.reverse(),
      ...Array(6).fill((add, remove) => Promise.all([add(), remove()])),
    ];
    for (const race of races) {
      const { id } = await shop.upload('p.jpg', await photo());
      const outcomes = await race(
        () => shop.send('POST', `${path}/images`, { assetId: id }),
        () => shop.send('DELETE', `/api/assets/${id}`),
      );
      expect(outcomes.map(({ status }) => status).join()).toBeOneOf(['201,409', '404,204']);
    }
  });

  test('gets a repeated upload once', async () => {
    const shop = await newShop();
    const path = await shop.product();
    const bytes = await photo();
    const send = () =>
      json(shop.send('POST', `${path}/images`, formOf('a.jpg', bytes), { 'idempotency-key': 'k' }), 201);
    expect((await send()).id).toBe((await send()).id);
  });

  test('is found by the names of its photos', async () => {
    const shop = await newShop();
    for (const sku of ['SKU-12', 'SKU', 'A', 'A-1', 'ab', 'AB', 'X/9', 'É.5', '100'])
      await shop.product({ sku });
    const expected = {
      '100_2.png': '100',
      'A-2.jpg': 'A',
      'A-1.jpg': 'A-1',
      'A_1.jpg': 'A-1 or A',
      'Ab.jpg': 'ab or AB',
      'AB.jpg': 'AB',
      'E\u0301.5.jpg': 'É.5',
      'SKU-12.jpg': 'SKU-12',
      'sku-12_2.JPG': 'SKU-12',
      'SKU-12_2 (1).jpg': 'SKU-12',
      'SKU-12 (3).heic': 'SKU-12',
      'shoot/SKU-12_10.jpg': 'SKU-12',
      'x-9.jpg': 'X/9',
      'IMG_1.jpg': '',
      '1000.jpg': '',
    };
    const { items } = await json(
      shop.send('POST', '/api/products/match', { filenames: Object.keys(expected).sort() }),
    );
    expect(
      Object.fromEntries(
        items.map(({ filename, products }) => [filename, products.map(({ sku }) => sku).join(' or ')]),
      ),
    ).toEqual(expected);
    const ofSku12 = (names) => names.filter((name) => expected[name] === 'SKU-12');
    expect(ofSku12(items.map(({ filename }) => filename))).toEqual(ofSku12(Object.keys(expected)));
    expect(items.filter(({ status }) => status === 'ambiguous')).toHaveLength(2);
  });
});

test('a list of products costs the same number of queries however long it is', async () => {
  let count = 0;
  const counter = {
    transformQuery: ({ node }) => node,
    async transformResult({ result }) {
      // The job queue's idle polling finds no row, and so is not counted.
      if (result.rows.length > 0) count++;
      return result;
    },
  };
  const database = (real) => ({ ...real, queries: real.queries.withPlugin(counter) });
  await using service = await startService(await newInstallation(SQLITE_LOCAL), { database });
  const admin = await service.person();
  const shop = shopOf(admin);
  const costs = [];
  for (const more of [1, 12]) {
    for (let n = 0; n < more; n++) await shop.addPhoto(await shop.product());
    count = 0;
    await admin.get('/api/products');
    costs.push(count);
  }
  expect(costs).toEqual([5, 5]);
});
