import { expect, test } from 'bun:test';
import { expectUsable, pickedFile, useBrowser, withControls } from '../support/browser.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { serveFiles } from '../support/sheets.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

onStacks(
  'the sheet pages',
  (stack) => {
    const service = useService(stack, { FETCH_ALLOW_PRIVATE: 'true' });
    const browser = useBrowser();

    test('a sheet is previewed, corrected and imported, and its photos are followed to the end', async () => {
      const picture = await photo(30, 20);
      using host = serveFiles((path) => new Response(picture, { status: path === '/0.jpg' ? 200 : 404 }));
      const rows = Array.from(
        { length: 30 },
        (_, n) => `AB-${n};Linen <b>shirt</b> ${n};${n < 2 ? `${host.url}/${n}.jpg` : ''};19,90`,
      );
      const sheet = `Spring range\nSKU;Wording;Image;Price\n${rows.join('\n')}\n1.23E+12;Mug`;
      await using tab = await browser.openAs(service.admin, `${service.url}/products/import`);
      const { page, see } = withControls(tab);

      const chooser = page.waitForEvent('filechooser');
      await page.getByRole('button', { name: 'Choose a sheet' }).press('Enter');
      await (await chooser).setFiles(pickedFile('spring.csv', sheet));
      await see('31 problems');
      await page.getByLabel('Wording').selectOption('Name');
      await see('Linen <b>shirt</b> 29');
      await page.getByRole('row', { name: /^33 SKU A spreadsheet has turned/ }).waitFor();
      expect((await service.admin.get('/api/products')).items).toEqual([]);
      await expectUsable(page, 'sheet-preview');

      await page.getByRole('button', { name: 'Import 30 products' }).press('Enter');
      await see('Fetched 1 of 2 photos.');
      await page.getByRole('row', { name: /^4 AB-1 .*status 404/ }).waitFor();
      await expectUsable(page, 'sheet-imported');
      await page.reload();
      await see('Fetched 1 of 2 photos.');
      expect(tab.errors).toEqual([]);
    });

    test('the export warns about drafts, and can leave them out', async () => {
      const person = await service.person();
      await person.create('/api/products', { sku: 'LIVE', name: 'Mug', published: true });
      await person.create('/api/products', { sku: 'DRAFT', name: 'Cup' });
      await using tab = await browser.openAs(person, `${service.url}/products`);
      const { page, press, see, go } = withControls(tab);
      await press('Export');
      await see('You have 1 draft among 2 products.');
      await page.getByLabel('File', { exact: true }).selectOption('CSV for Shopify');
      await page.getByLabel('Leave out drafts').press('Space');
      await expectUsable(page, 'sheet-export');
      const [download] = await Promise.all([page.waitForEvent('download'), go('Download')]);
      expect(download.suggestedFilename()).toBe('products-shopify.csv');
      const lines = (await Bun.file(await download.path()).text()).trim().split('\r\n');
      expect(lines.slice(1)).toEqual(['mug,Mug,,TRUE,Title,Default Title,LIVE,,,,active']);
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
