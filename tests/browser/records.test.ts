import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { drop, expectUsable, useBrowser } from '../support/browser.ts';
import { download, formOf } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

/** Writes files, a photo for each that has no content given, and returns their paths. */
async function filesIn(folder, names, contents = {}) {
  for (const name of names) await Bun.write(join(folder, name), contents[name] ?? (await photo(600, 400)));
  return names.map((name) => join(folder, name));
}

async function choose(page, button, paths) {
  const [chooser] = await Promise.all([
    page.waitForEvent('filechooser'),
    page.getByRole('button', { name: button }).click(),
  ]);
  await chooser.setFiles(paths);
}

onStacks(
  'records in the browser',
  (stack) => {
    const service = useService(stack);
    const browser = useBrowser();
    const namesIn = async (person, id) =>
      (await person.get(`/api/products/${id}`)).images.map(({ name }) => name.replace(/\.\w+$/, ''));

    test('the gallery editor adds, reorders, describes, replaces and removes photos', async () => {
      const person = await service.person();
      await person.upload('d.jpg', await photo());
      await using tab = await browser.openAs(person, `${service.url}/products`);
      const { page } = tab;
      const press = (name) => page.getByRole('button', { name, exact: true }).click();
      await press('New product');
      await page.getByLabel('Name').fill('Enamel mug');
      await press('Create product');
      await page.getByText('No photos yet').waitFor();
      const id = page.url().split('/').at(-1);
      const shown = () =>
        page
          .getByRole('button', { name: /^Open .\.jpg/ })
          .evaluateAll((all) => all.map((one) => one.ariaLabel[5]).join(''));
      const expectOrder = (order) =>
        eventually(async () =>
          expect([(await namesIn(person, id)).join(''), await shown()]).toEqual([order, order]),
        );

      await drop(page, await filesIn(scratchFolder(), ['c.jpg', 'a.jpg', 'b.jpg']));
      await expectOrder('abc');
      await press('Dismiss uploads');
      await press('From library');
      await page.getByRole('dialog').getByText('d.jpg').click();
      await expectUsable(page, 'library-picker');
      await press('Add 1 image');
      await expectOrder('abcd');

      await page.getByLabel('Open a.jpg').dragTo(page.getByLabel('Open c.jpg'));
      await expectOrder('bcad');
      await page.getByLabel('Open b.jpg').focus();
      for (const key of ['ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowLeft'])
        await page.keyboard.press(key);
      await expectOrder('cabd');
      await press('Make d.jpg the cover');
      await expectOrder('dcab');

      await page.getByLabel('Alt text for c.jpg').fill('From the side');
      await page.keyboard.press('Enter');
      await choose(page, 'Replace c.jpg', await filesIn(scratchFolder(), ['e.jpg']));
      await expectOrder('deab');
      expect(await page.getByLabel('Alt text for e.jpg').inputValue()).toBe('From the side');
      await press('Remove a.jpg');
      await expectOrder('deb');
      await press('Remove e.jpg');
      await expectOrder('db');
      await press('Undo');
      await expectOrder('deb');
      await page.getByLabel('Name', { exact: true }).fill('Enamel cup');
      await page.getByLabel('Open e.jpg').press('Enter');
      await page.getByRole('dialog').waitFor();
      expect(page.url()).toContain('?photo=');
      await page.keyboard.press('Escape');
      await press('Publish');
      await page.getByRole('link', { name: 'View page' }).waitFor();
      const published = await person.get(`/api/products/${id}`);
      expect(published.name).toBe('Enamel cup');
      await press('Copy the URL of d.jpg');
      expect(await page.getByLabel('Image URL').inputValue()).toBe(published.images[0].url);
      await page.keyboard.press('Escape');
      await press('Dismiss uploads');
      await expectUsable(page, 'product-edit');
      expect(tab.errors).toEqual([]);

      await drop(page, await filesIn(scratchFolder(), ['fake.jpg'], { 'fake.jpg': 'words' }));
      await page.getByText('"fake.jpg" is not a readable image').waitFor();
      expect((await person.assets()).map(({ name }) => name).sort()).toEqual(['b.jpg', 'd.jpg', 'e.jpg']);

      await page.getByLabel('Description').fill('Typed, and left by a link');
      await page.getByRole('link', { name: 'All products' }).click();
      await page.getByRole('table').waitFor();
      expect((await person.get(`/api/products/${id}`)).description).toBe('Typed, and left by a link');
    });

    test('a dropped folder is previewed, and then goes to its products in natural order', async () => {
      const person = await service.person();
      const [mug, plain, numbered] = await Promise.all(
        ['SKU-12', 'A', 'A-1'].map((sku) => person.create('/api/products', { name: `Item ${sku}`, sku })),
      );
      const folder = scratchFolder();
      await filesIn(folder, [
        'SKU-12_10.jpg',
        'sku-12_2.JPG',
        'day two/SKU-12 (3).jpg',
        'SKU-12.jpg',
        'A-1.jpg',
        'A_1.jpg',
        'IMG_7.jpg',
        'SKU-12.xmp',
        '.DS_Store',
      ]);
      await using tab = await browser.openAs(person, `${service.url}/products`);
      const { page } = tab;
      await drop(page, [folder]);
      await page.getByRole('region', { name: 'Not matched' }).getByText('IMG_7.jpg').first().waitFor();
      await page.getByRole('region', { name: 'Not photos' }).getByText('SKU-12.xmp').waitFor();
      await page.getByLabel(/Product for .*A_1.jpg/).selectOption(plain.id);
      await expectUsable(page, 'product-import');
      expect(await person.assets()).toEqual([]);
      await page.getByRole('button', { name: 'Upload 6 photos' }).click();
      await page.getByText('6 of 6: 6 added').waitFor();
      expect(await Promise.all([mug, plain, numbered].map(({ id }) => namesIn(person, id)))).toEqual([
        ['SKU-12', 'sku-12_2', 'SKU-12 (3)', 'SKU-12_10'],
        ['A_1'],
        ['A-1'],
      ]);

      await page.getByRole('button', { name: 'Show products' }).click();
      const list = page.getByRole('table', { name: 'Products' });
      await eventually(async () => expect(await list.locator('img').count()).toBe(3));
      await expectUsable(page, 'products');
      await page.getByLabel('Search products').fill('sku');
      await eventually(async () => expect(await list.getByRole('link').count()).toBe(1));
      expect(tab.errors).toEqual([]);
    });

    test('the public page is complete without JavaScript', async () => {
      const name = 'Mug </title><b>"blue"';
      const product = await service.admin.create('/api/products', {
        name,
        sku: 'M-1',
        description: 'Holds 300 ml.\nSafe in a dishwasher.',
        published: true,
      });
      for (const alt of ['Front', '', 'Back'])
        await service.admin.create(
          `/api/products/${product.id}/images`,
          formOf('a.jpg', await photo(1800, 1200), { alt }),
        );
      await using tab = await browser.open({ javaScriptEnabled: false });
      const { page } = tab;
      await page.goto(product.url);
      expect([
        await page.title(),
        await page.getByRole('heading').textContent(),
        await page.locator('script').count(),
      ]).toEqual([name, name, 0]);
      const cover = page.getByAltText('Front');
      const attributes = await Promise.all([
        ...['width', 'height', 'srcset'].map((attribute) => cover.getAttribute(attribute)),
        cover.evaluate((image) => getComputedStyle(image).backgroundImage),
      ]);
      expect(attributes).toEqual([
        '1200',
        '800',
        expect.stringMatching(/160w.*480w.*1200w/),
        expect.stringContaining('url("data:image/png'),
      ]);
      expect(await cover.evaluate((image) => image.complete && image.naturalWidth > 0)).toBe(true);
      expect(await page.getByAltText('Back').getAttribute('loading')).toBe('lazy');
      expect(
        await shapeOf(
          await download(await page.locator('meta[property="og:image"]').getAttribute('content')),
        ),
      ).toBe('jpeg 1200x800');

      await page.locator('label', { hasText: 'Photo 3 of 3' }).click();
      expect([await cover.isVisible(), await page.getByAltText('Back').isVisible()]).toEqual([false, true]);

      await using scripted = await browser.open();
      await scripted.page.goto(product.url);
      await expectUsable(scripted.page, 'product-public');
      expect(scripted.errors).toEqual([]);
    });

    test('the profile page changes the avatar, and the tags page its rules', async () => {
      const person = await service.person();
      await using tab = await browser.openAs(person, `${service.url}/profile`);
      const { page } = tab;
      const [first, second] = await filesIn(scratchFolder(), ['first.jpg', 'second.jpg']);
      await choose(page, 'Add an avatar', first);
      await choose(page, 'Change avatar', second);
      await page.getByText('2 of 2 uploaded').waitFor();
      expect(await person.assets()).toMatchObject([{ name: 'second.jpg', isPublic: true }]);
      await expectUsable(page, 'profile');
      await page.getByLabel('Dismiss uploads').click();

      await page.getByRole('link', { name: 'Settings' }).click();
      await page.getByRole('link', { name: 'Attachment rules' }).click();
      await page.getByLabel('Edit avatar').click();
      await page.getByLabel('Largest file').fill('2');
      await expectUsable(page, 'tags');
      await page.getByRole('button', { name: 'Save' }).click();
      await page.getByText('One file · Pictures · up to 2 MB · public').waitFor();
      expect(tab.errors).toEqual([]);
    });

    test('the package page shows what is missing, and archives', async () => {
      const person = await service.person();
      await using tab = await browser.openAs(person, `${service.url}/packages`);
      const { page } = tab;
      await page.getByRole('button', { name: 'New package' }).click();
      await page.getByLabel('Name').fill('Work order 1042');
      await page.getByLabel('Required documents').fill('Quote\nSite photo\n');
      await page.getByRole('button', { name: 'Create package' }).click();
      await page.getByText('Missing: Quote, Site photo').waitFor();
      const [quote, site] = await filesIn(scratchFolder(), ['quote.txt', 'site.jpg'], {
        'quote.txt': 'words',
      });
      await choose(page, 'Upload to Quote', quote);
      await drop(page, [site]);
      await page.getByLabel('Requirement for site.jpg').waitFor();
      await page.getByText('Missing: Site photo').waitFor();
      await page.getByLabel('Dismiss uploads').click();
      await expectUsable(page, 'package');
      await page.getByLabel('Requirement for site.jpg').selectOption('Site photo');
      await page.getByText('Every required document is here.').waitFor();
      await page.getByRole('button', { name: 'Archive as ZIP' }).click();
      await page.getByRole('link', { name: /Work order 1042.*zip/ }).waitFor();
      await page.getByRole('link', { name: 'Packages' }).click();
      await page.getByText('Complete', { exact: true }).waitFor();
      await expectUsable(page, 'packages');
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
