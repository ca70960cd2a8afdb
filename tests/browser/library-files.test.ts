import { afterAll, afterEach, beforeAll, expect, test } from 'bun:test';
import { $ } from 'bun';
import { expectUsable, useBrowser } from '../support/browser.ts';
import { photo } from '../support/images.ts';
import { withLibrary } from '../support/library.ts';
import { seedFiles } from '../support/seed.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks(
  "the library's files",
  (stack) => {
    let tab;
    afterAll(() => tab.context.close());
    const browser = useBrowser();
    const service = useService(stack);
    const listNames = async (query) =>
      (await service.admin.get(`/api/assets?sort=name&${query}`)).items.map(({ name }) => name);
    const upload = (path, bytes, options) => service.admin.upload('x', bytes, { path, ...options });

    beforeAll(async () => {
      tab = withLibrary(await browser.openAs(service.admin, `${service.url}/uploads`), service);
    });
    afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

    test('are selected by Shift and keyboard, then tagged, untagged, published and zipped', async () => {
      const { page, files, press, choose, see } = tab;
      for (const name of 'abcde')
        await upload(`bulk/${name}.txt`, name, { tags: name === 'a' ? 'old' : 'blue' });
      await service.admin.upload('other.txt', 'x', { tags: 'scarlet' });
      await tab.visit('path=bulk&sort=name');
      await page.getByLabel('Select a.txt').click();
      await files.nth(2).click({ modifiers: ['Shift'] });
      await page.keyboard.press('Shift+ArrowRight');
      await page.keyboard.press('ArrowLeft');
      await page.keyboard.press('Space');
      await see('3 selected');
      await expectUsable(page, 'selection');
      await press('Tag');
      await page.getByLabel('Add tags').waitFor();
      await page.keyboard.type('red,sca');
      await page.getByRole('option', { name: 'scarlet' }).click();
      await page.getByRole('checkbox', { name: 'blue 2 of 3' }).uncheck();
      await expectUsable(page, 'tags');
      await press('Save tags');
      await see('3 files updated.');
      expect(await listNames('path=bulk&tag=scarlet')).toEqual(['a.txt', 'b.txt', 'd.txt']);
      expect(await listNames('path=bulk&tag=red')).toEqual(['a.txt', 'b.txt', 'd.txt']);
      expect(await listNames('path=bulk&tag=blue')).toEqual(['c.txt', 'e.txt']);
      await press('More actions');
      await choose('Make public');
      await see('3 files made public.');
      const [saved] = await Promise.all([page.waitForEvent('download'), press('Download')]);
      expect(await $`unzip -p ${await saved.path()}`.text()).toBe('abd');
      await press('Tags');
      await press('blue');
      await tab.expectCount(2);
    });

    test('keep the focus and their extension, and are deleted, restored and purged', async () => {
      const { page, file, press, see, expectCount, expectFocus } = tab;
      const uploaded = [];
      for (const name of 'abcd') uploaded.push(await upload(`bin/${name}.txt`, name));
      await service.admin.send('POST', `/api/assets/${uploaded[3].id}/lock`);
      await tab.visit('path=bin&sort=name');
      await file('a.txt').press('F2');
      await tab.submit('Name', 'a v1.2');
      await file('a v1.2.txt').waitFor();
      await file('b.txt').press('Delete');
      await expectFocus('bin/c.txt');
      await page.keyboard.press('Control+z');
      await expectCount(4);
      await page.keyboard.press('Control+a');
      await see('4 selected');
      await page.keyboard.press('Delete');
      await see('3 files moved to the trash. 1 file could not be moved to the trash. "d.txt" is locked');
      await expectFocus('bin/d.txt');

      await service.admin.create('/api/buckets', { name: 'other' });
      const elsewhere = await upload('kept.txt', 'x', { bucket: 'other' });
      await service.admin.delete(`/api/assets/${elsewhere.id}`);
      await tab.go('Trash');
      await file('c.txt').click();
      await press('Restore');
      await expectCount(2);
      await press('Empty trash');
      await press('Delete for good');
      await see('Nothing in the trash');
      expect(await listNames('trashed=true')).toEqual(['kept.txt']);
      expect(await listNames('path=bin')).toEqual(['c.txt', 'd.txt']);
    });

    test('keep their shapes, sort by the columns of a list that is remembered, and join a product', async () => {
      const { page, file, files, press, see } = tab;
      await upload('shapes/wide.jpg', await photo(600, 300), { tags: 'b' });
      await upload('shapes/tall.jpg', await photo(200, 800), { tags: 'a' });
      await upload('shapes/tiny.jpg', await photo(30, 20));
      await upload('shapes/notes.csv', 'a,b');
      const product = await service.admin.create('/api/products', { name: 'Linen shirt' });
      await tab.visit('path=shapes');
      const measure = (name) => file(name).locator('img').boundingBox();
      const [wide, tall, tiny] = await Promise.all(['wide.jpg', 'tall.jpg', 'tiny.jpg'].map(measure));
      expect(wide.width / wide.height).toBeCloseTo(2, 1);
      expect(tall.height / tall.width).toBeCloseTo(4, 1);
      expect(tiny.width).toBe(30);

      await press('Show as list');
      const expectOrder = (names) =>
        eventually(async () =>
          expect(await files.evaluateAll((all) => all.map(({ title }) => title.slice(7, 11)))).toEqual(names),
        );
      await press('Sort by Dimensions');
      await expectOrder(['tiny', 'tall', 'wide', 'note']);
      await page.keyboard.press('Enter');
      await expectOrder(['wide', 'tall', 'tiny', 'note']);
      await press('Sort by Tags');
      await expectOrder(['tall', 'wide', 'note', 'tiny']);
      await tab.visit('path=shapes&sort=type');
      await expectOrder(['note', 'tall', 'tiny', 'wide']);
      expect(await file('wide.jpg').textContent()).toMatch(/JPG picture\s+600 × 300\s+b/);
      await expectUsable(page, 'list');

      await page.keyboard.press('Control+a');
      await press('Add to product');
      await page.getByLabel('Product name or SKU').fill('linen');
      await expectUsable(page, 'add-to-product');
      await press('Linen shirt');
      await see('3 files added to “Linen shirt”.');
      const { images } = await service.admin.get(`/api/products/${product.id}`);
      expect(images.map(({ name }) => name)).toEqual(['tall.jpg', 'tiny.jpg', 'wide.jpg']);
      await press('Share');
      await page.getByRole('dialog', { name: 'Share 4 files' }).waitFor();
      await page.keyboard.press('Escape');
      await press('Show as grid');
    });

    test('are rendered only near the screen, opened by their URL, and all selected', async () => {
      const { page, file, files, press, see } = tab;
      const template = await upload('template.txt', 'x');
      const paths = Array.from({ length: 1100 }, (_, n) => `many/${n}.txt`);
      const ids = await seedFiles(service.db, template, paths);
      await tab.visit(`path=many&sort=date&file=${ids[700]}`);
      await page.getByRole('dialog', { name: '700.txt' }).waitFor();
      await press('Close');
      await see('1,100 files');
      await tab.expectFocus('many/700.txt');
      await page.keyboard.press('End');
      await tab.expectFocus('many/1099.txt');
      await file('1090.txt').waitFor();
      expect(await files.count()).toBeLessThan(100);

      await page.keyboard.press('Enter');
      await page
        .getByRole('dialog')
        .getByRole('button', { name: /^Previous/ })
        .click();
      await page.getByRole('dialog', { name: '1098.txt' }).waitFor();
      expect(page.url()).toContain(`file=${ids[1098]}`);
      await page.goBack();
      await tab.expectFocus('many/1098.txt');
      expect(await page.getByRole('dialog').count()).toBe(0);

      await page.keyboard.press('Space');
      await press('Select all');
      await see('1,100 selected');
      await press('Delete');
      await see('1,100 files moved to the trash.');
      await see('This folder is empty');
      expect(await listNames('path=many')).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser', 'unzip'] },
);
