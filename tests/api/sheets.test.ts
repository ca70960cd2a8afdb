import { expect, test } from 'bun:test';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from '../../src/client/index.ts';
import { download, formOf, json, problem } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { cli } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { serveFiles } from '../support/sheets.ts';
import { onStacks, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('product sheets', (stack) => {
  const service = useService(stack, { FETCH_ALLOW_PRIVATE: 'true' });

  async function newShop() {
    const person = await service.person();
    const { sheets } = createClient({ url: service.url, key: person.key });
    const send = (sheet, query = '') =>
      person.send('POST', `/api/products/import?filename=a.csv${query}`, sheet);
    return {
      ...person,
      sheets,
      tryImport: send,
      import: (sheet, query) => json(send(sheet, query)),
      products: async () => (await person.get('/api/products?limit=200')).items.toReversed(),
      fetched: ({ id }) =>
        eventually(async () => {
          const progress = await person.get(`/api/products/imports/${id}`);
          expect(progress.waiting).toBe(0);
          return progress;
        }),
    };
  }

  test('an import is previewed, matches by SKU, and leaves absent columns alone', async () => {
    const shop = await newShop();
    const sheet = 'SKU,Name,Description,Published\n007,Mug,Blue,yes\nB,Cup,,\n';
    expect(await shop.import(sheet, '&dryRun=true')).toMatchObject({ created: 2, id: null });
    const form = formOf('a.csv', sheet, { dryRun: 'true' });
    expect(await shop.import(form)).toMatchObject({ created: 2, id: null });
    expect(await shop.products()).toEqual([]);
    expect(await shop.import(sheet)).toMatchObject({ created: 2, updated: 0, errors: [] });
    const stored = await shop.products();
    expect(await shop.import(sheet)).toMatchObject({ created: 0, updated: 0, unchanged: 2 });
    expect(await shop.products()).toEqual(stored);
    expect(await shop.import('sku;name\n007;Jug')).toMatchObject({
      updated: 1,
      changes: [{ row: 2, fields: [{ field: 'name', from: 'Mug', to: 'Jug' }] }],
    });
    expect((await shop.products())[0]).toMatchObject({
      sku: '007',
      name: 'Jug',
      description: 'Blue',
      published: true,
    });
  });

  test('each bad row is reported by row and column, and the others are imported', async () => {
    const shop = await newShop();
    await shop.create('/api/products', { sku: 'Old', name: 'Old' });
    const rows = [
      '1.23E+12,A,',
      ',B,',
      'C,,',
      'OLD,D,',
      'e,E,',
      'E,E,',
      'e,Other,',
      'F,F,maybe',
      'G,G,,extra',
    ];
    const result = await shop.import(`Spring\n\nSKU,Name,Published\n${rows.join('\n')}`);
    expect(result.errors.map(({ row, column }) => `${row} ${column}`)).toEqual([
      '4 SKU',
      '5 SKU',
      '6 Name',
      '7 SKU',
      '9 SKU',
      '10 SKU',
      '11 Published',
      '12 D',
    ]);
    expect((await shop.products()).map(({ sku }) => sku)).toEqual(['Old', 'e']);
  });

  test('columns with unknown headers can be chosen', async () => {
    const shop = await newShop();
    const sheet = 'Key,Label\n1,Mug';
    await problem(shop.tryImport(sheet), 422, 'invalid_sheet');
    expect((await shop.import(sheet, '&dryRun=true')).columns[1]).toEqual({
      header: 'Label',
      field: 'ignore',
      example: 'Mug',
    });
    await problem(shop.tryImport(sheet, '&columns=sku,price'), 422, 'invalid_field');
    expect(await shop.import(sheet, '&columns=sku,name')).toMatchObject({ created: 1 });
  });

  test('image URLs are fetched once and in order, and failures are listed and tried again', async () => {
    const [first, second, late] = await Promise.all([photo(30, 20), photo(40, 20), photo(50, 20)]);
    using host = serveFiles((path, count) => {
      if (path === '/late.jpg' && count === 1) return new Response('', { status: 404 });
      return new Response(
        { '/1.jpg': first, '/copy.jpg': first, '/2.jpg': second, '/late.jpg': late }[path] ?? 'text',
      );
    });
    const shop = await newShop();
    const urls = ['2', 'copy', 'late', 'text'].map((name) => `${host.url}/${name}.jpg`).join('|');
    const sheet = `SKU,Name,Image 1,Alt 1,Image 2\nA,Mug,${host.url}/1.jpg,Front,${urls}`;
    const progress = await shop.fetched(await shop.import(sheet));
    expect(progress).toMatchObject({ fetched: 3, failed: 2 });
    expect(progress.failures.items[0]).toMatchObject({
      row: 2,
      column: 'Image 2',
      sku: 'A',
      detail: expect.stringContaining('404'),
    });
    const again = await shop.import(sheet);
    expect(again).toMatchObject({ unchanged: 1, imagesToFetch: 2 });
    expect(await shop.fetched(again)).toMatchObject({ fetched: 1, failed: 1 });
    expect(host.hits).toEqual({ '/1.jpg': 1, '/2.jpg': 1, '/copy.jpg': 1, '/late.jpg': 2, '/text.jpg': 2 });
    const [product] = await shop.products();
    expect(product.images.map(({ width, alt }) => [width, alt])).toEqual([
      [30, 'Front'],
      [40, ''],
      [50, ''],
    ]);
    expect(await shop.assets()).toHaveLength(3);
    expect(await service.admin.get(`/api/products/imports/${again.id}`)).toMatchObject({
      fetched: 0,
      failed: 0,
    });
    await shop.delete(`/api/products/${product.id}`);
  });

  test('every export imports again with no change, and its URLs serve the images', async () => {
    const shop = await newShop();
    const description = '- one <b> & "two"\r\n\r\n\r\n C:\\new _x000D_ \u0007 ';
    const mug = await shop.create('/api/products', {
      sku: '007',
      name: '=1+1',
      description,
      published: true,
    });
    await shop.create('/api/products', { name: 'No SKU; 😀' });
    await shop.create('/api/products', { sku: '1.23E+12', name: '=1+1' });
    for (const width of [30, 40])
      await shop.create(
        `/api/products/${mug.id}/images`,
        formOf('a.jpg', await photo(width, 20), { alt: `@${width}` }),
      );
    await json(shop.send('PUT', '/api/presets/tiny', { transform: { w: 10 } }));
    const before = await shop.products();
    for (const format of ['csv', 'xlsx'])
      for (const layout of ['stowage', 'shopify', 'woocommerce'])
        for (const preset of [undefined, 'tiny']) {
          const result = await shop.sheets.import(await shop.sheets.export({ format, layout, preset }));
          expect(result).toMatchObject({ layout, errors: [], changes: [], unchanged: 3, imagesToFetch: 0 });
        }
    expect(await shop.products()).toEqual(before);

    const response = await shop.send('GET', '/api/products/export?format=csv');
    expect(response.headers.get('stowage-drafts')).toBe('2');
    const csv = await response.text();
    const [front, back] = before[0].images.map(({ url }) => url);
    expect(csv).toContain("'007,'=1+1,\"'- one");
    expect(csv).toContain(`yes,${front},'@30,${back},'@40`);
    const small = await (await shop.sheets.export({ preset: 'tiny', published: true })).text();
    expect(small).not.toContain('No SKU');
    expect(await download(/http[^,]+preset=tiny/.exec(small)[0])).not.toHaveLength(0);
    await problem(shop.send('GET', '/api/products/export?preset=none'), 404, 'preset_not_found');

    const edited = await shop.import(
      `SKU,Name,Image 1,Alt 1,Image 2\n007,,${back},Back,${front}\nNEW,Jug,${front}`,
    );
    expect(await shop.fetched(edited)).toMatchObject({ fetched: 1 });
    const after = await shop.products();
    expect(after[0].images.map(({ alt }) => alt)).toEqual(['Back', '@30']);
    expect(after[3].images[0].assetId).toBe(before[0].images[0].assetId);
  });

  test('the commands import and export a sheet', async () => {
    const shop = await newShop();
    const [source, target] = ['in.csv', 'out.xlsx'].map((name) => join(scratchFolder(), name));
    writeFileSync(source, 'SKU,Name\nA,Mug\n,Cup');
    const imported = await cli(service.env, ['products', 'import', source, '--user', shop.email]);
    expect(imported).toMatchObject({
      code: 1,
      out: expect.stringContaining('Created: 1.'),
      err: expect.stringContaining('Row 3, "SKU"'),
    });
    const exported = await cli(service.env, ['products', 'export', target, '--user', shop.email]);
    expect(exported).toMatchObject({ code: 0, err: expect.stringContaining('1 draft') });
    expect(await shop.sheets.import(Bun.file(target))).toMatchObject({ unchanged: 1 });
  });
});
