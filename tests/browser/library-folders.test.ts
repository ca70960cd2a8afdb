import { afterAll, afterEach, beforeAll, expect, test } from 'bun:test';
import { join } from 'node:path';
import { drop, expectUsable, useBrowser } from '../support/browser.ts';
import { photo } from '../support/images.ts';
import { withLibrary } from '../support/library.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks(
  "the library's folders",
  (stack) => {
    let tab;
    afterAll(() => tab.context.close());
    const browser = useBrowser();
    const service = useService(stack);
    const expectPaths = (folder, paths) =>
      eventually(async () => {
        const { items } = await service.admin.get(`/api/assets?path=${folder}&recursive=true`);
        expect(items.map(({ path }) => path.slice(folder.length + 1)).sort()).toEqual(paths);
      });
    const fill = async (folder, paths) => {
      for (const path of paths) await service.admin.upload('x.txt', path, { path: `${folder}/${path}` });
      await tab.visit(`path=${folder}`);
    };

    beforeAll(async () => {
      tab = withLibrary(await browser.openAs(service.admin, `${service.url}/uploads`), service);
    });
    afterEach(() => expect(tab.errors.splice(0)).toEqual([]));

    test('a dropped folder keeps its tree, and can be renamed, searched, deleted and brought back', async () => {
      const { page, press, choose, submit, folder, see } = tab;
      const trip = join(scratchFolder(), 'Trip');
      for (const path of ['Café.jpg', 'day 10/beach.jpg']) await Bun.write(join(trip, path), await photo());
      await drop(page, [trip]);
      await see('2 files ·');
      await press('Dismiss uploads');
      await press('Actions for Trip');
      await choose('Rename');
      await submit('Name', 'Lisbon');
      await folder('Lisbon').click();
      await page.getByRole('navigation', { name: 'Folder' }).getByText('Lisbon').waitFor();
      await expectPaths('Lisbon', ['Café.jpg', 'day 10/beach.jpg']);
      await press('New folder');
      await submit('Name', 'DAY 10');
      await see('There is already a folder named “day 10” here.');
      await submit('Name', 'day 2');
      await tab.branch('day 2').waitFor();
      expect(await folder('day').locator('strong').allTextContents()).toEqual(['day 2', 'day 10']);
      await expectUsable(page, 'folders');

      await folder('day 10').click({ button: 'right' });
      await choose('Delete');
      await press('Undo');
      await expectPaths('Lisbon', ['Café.jpg', 'day 10/beach.jpg']);
      await tab.branch('All files').click();
      await folder('Lisbon').waitFor();
      await page.getByLabel('Search files').fill('day 1');
      await folder(/day 10.*in Lisbon/).waitFor();
      await press('Show as list');
      await page.waitForURL(/view=list/);
      await page.getByLabel('Search files').fill('bea');
      await page.waitForURL(/q=bea/);
      await page.reload();
      expect(await tab.files.allTextContents()).toEqual([expect.stringContaining('Lisbon/day 10/beach.jpg')]);
      await page.context().clearCookies({ name: 'stowage.view' });
    });

    test('files and folders are dragged onto a folder, the tree and a breadcrumb, and moved back', async () => {
      const { page, file, folder, branch, see, press } = tab;
      await fill('drag/in', ['a.txt', 'b.txt', 'c.txt', 'One/1.txt', 'Two/2.txt']);
      await file('a.txt').dragTo(folder('One'));
      await tab.expectCount(2);
      await file('b.txt').dragTo(branch('Two'));
      await tab.expectCount(1);
      await file('c.txt').dragTo(page.getByRole('navigation', { name: 'Folder' }).getByText('drag'));
      await tab.expectCount(0);
      await expectPaths('drag', ['c.txt', 'in/One/1.txt', 'in/One/a.txt', 'in/Two/2.txt', 'in/Two/b.txt']);
      await press('Undo');
      await see('1 file moved back.');
      await file('c.txt').waitFor();
      await folder('Two').dragTo(folder('One'));
      await see('“Two” was moved.');
      await expectPaths('drag/in/One', ['1.txt', 'Two/2.txt', 'Two/b.txt', 'a.txt']);
      await page.keyboard.press('Control+z');
      await expectPaths('drag/in', ['One/1.txt', 'One/a.txt', 'Two/2.txt', 'Two/b.txt', 'c.txt']);
    });

    test('the picker moves a file by keyboard, and finds "Archive" for "archive"', async () => {
      const { page, file, see } = tab;
      await fill('pick', ['a.txt', 'Archive/old.txt']);
      await file('a.txt').press('Shift+F10');
      await page.getByRole('menuitem', { name: 'Move' }).press('Enter');
      await page.getByLabel('Find or create a folder').fill('archive');
      const dialog = page.getByRole('dialog');
      await dialog.getByRole('button', { name: 'Archive pick' }).waitFor();
      expect(await dialog.getByText('Create “').count()).toBe(0);
      await expectUsable(page, 'move');
      await dialog.getByRole('button', { name: 'Archive pick' }).press('Enter');
      await page.getByLabel('Find or create a folder').fill('2025');
      await dialog.getByRole('button', { name: 'Create “2025” in Archive' }).press('Enter');
      await dialog.locator('[aria-current]').getByText('2025').waitFor();
      await dialog.getByRole('button', { name: 'Move here' }).press('Enter');
      await see('1 file moved.');
      await expectPaths('pick', ['Archive/2025/a.txt', 'Archive/old.txt']);
    });

    test('desktop files go into the folder that they are dropped on, and a folder joins its namesake', async () => {
      const { page, folder } = tab;
      await fill('desk', ['Shoot/Archive/old.txt']);
      const scratch = scratchFolder();
      for (const path of ['loose.txt', 'archive/new.txt']) await Bun.write(join(scratch, path), path);
      const { x, y } = await folder('Shoot').boundingBox();
      await drop(page, [join(scratch, 'loose.txt'), join(scratch, 'archive')], { x: x + 20, y: y + 20 });
      await tab.see('2 of 2 uploaded');
      await expectPaths('desk', ['Shoot/Archive/new.txt', 'Shoot/Archive/old.txt', 'Shoot/loose.txt']);
      expect(await page.getByText('Drop to upload').count()).toBe(0);
    });

    test("a phone's first screen shows files below many folders", async () => {
      for (const name of 'abcdefghij') await service.admin.create('/api/folders', { path: `phone/${name}` });
      await tab.page.setViewportSize({ width: 375, height: 667 });
      await fill('phone', ['a.txt']);
      const { y, height } = await tab.files.boundingBox();
      expect(y + height).toBeLessThan(500);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
