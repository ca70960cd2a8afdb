import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { BlobWriter, Uint8ArrayReader, ZipWriter } from '@zip.js/zip.js';
import { drop, expectUsable, useBrowser } from '../support/browser.ts';
import { statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

/** Names as old programs write them: in a DOS code page if it has "Ø", and otherwise in unmarked UTF-8. */
async function writeZip(files) {
  const encodeText = (name) =>
    name.includes('Ø') ? Buffer.from(name.replace('Ø', '\x9d'), 'latin1') : Buffer.from(name);
  const writer = new ZipWriter(new BlobWriter(), {
    useWebWorkers: false,
    useUnicodeFileNames: false,
    encodeText,
  });
  for (const [name, bytes] of Object.entries(files))
    await writer.add(name, new Uint8ArrayReader(new Uint8Array(bytes)));
  const path = join(scratchFolder(), 'supplier.zip');
  await Bun.write(path, await writer.close());
  return path;
}

onStacks(
  'the catalogue job in the browser',
  (stack) => {
    const service = useService(stack);
    const browser = useBrowser();

    test('a sheet and a ZIP go in, and public URLs come out', async () => {
      const person = await service.person();
      await using tab = await browser.openAs(person, `${service.url}/products`);
      const { page } = tab;
      const press = (name) => page.getByRole('button', { name, exact: true }).click();
      const products = async () => (await person.get('/api/products?sort=sku')).items;
      const galleries = async () =>
        Object.fromEntries(
          (await products()).map(({ sku, images }) => [sku, images.map(({ width }) => width)]),
        );
      await expectUsable(page, 'products-empty');

      await page.getByRole('link', { name: 'Start with a sheet' }).click();
      const buffer = Buffer.from('SKU;Name\r\nAB-100;Shirt\r\nCAFÉ-1;Cup\r\nSØ-2;Towel\r\n');
      await page
        .getByLabel('Sheet', { exact: true })
        .setInputFiles({ name: 'products.csv', mimeType: 'text/csv', buffer });
      await press('Import 3 products');
      await page.getByRole('link', { name: 'See the products' }).click();
      await page.getByRole('table', { name: 'Products' }).waitFor();

      // Each photo is recognised by its width.
      const files = {
        'AB-100_back.jpg': await photo(102, 80),
        'AB-100-front.jpg': await photo(101, 80),
        '__MACOSX/._AB-100-front.jpg': Buffer.from('junk'),
        'CAFE\u0301-1/10.jpg': await photo(104, 80),
        'CAFE\u0301-1/2.jpg': await photo(103, 80),
        'SØ-2.jpg': await photo(105, 80),
        'NEW-9_main.jpg': await photo(106, 80),
        'IMG_7.jpg': await photo(107, 80),
      };
      await drop(page, [await writeZip(files)]);
      await page.getByText('5 photos for 3 products.').waitFor();
      await page.waitForFunction(() => document.querySelector('canvas').width !== 300);
      await press('Create 1 missing product');
      await press('Find a product to put supplier/IMG_7.jpg in');
      await page.getByLabel('Name or SKU').fill('sø');
      await page.getByRole('dialog').getByRole('button', { name: /SØ-2/ }).press('Enter');
      await press('Upload 7 photos');
      await page.getByText('7 of 7: 7 added').waitFor();
      const filled = { 'AB-100': [101, 102], 'CAFÉ-1': [103, 104], 'NEW-9': [106], 'SØ-2': [105, 107] };
      expect(await galleries()).toEqual(filled);

      await drop(page, [await writeZip({ ...files, 'AB-100-front.jpg': await photo(108, 80) })]);
      await page.getByText('Already there: 5.').waitFor();
      await page.getByText('1 photo changed').waitFor();
      await press('Upload 1 photo');
      await page.getByText('0 added, 1 replaced, 5 already there').waitFor();
      expect(await galleries()).toEqual({ ...filled, 'AB-100': [108, 102] });

      await press('Show products');
      await page.getByLabel('Select all on this page').check();
      await press('Publish');
      await page.getByText('Published 4 products.').waitFor();

      const sheet = await (await person.send('GET', '/api/products/export?format=csv')).text();
      const urls = sheet.match(/http[^",\s]+\.webp/g);
      expect(urls).toEqual(
        (await products())
          .toSorted((a, b) => sheet.indexOf(a.sku) - sheet.indexOf(b.sku))
          .flatMap(({ images }) => images.map(({ url }) => url)),
      );
      expect(await Promise.all(urls.map((url) => statusOf(url)))).toEqual(Array(7).fill(200));
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
