import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { $ } from 'bun';
import { drop, expectUsable, hydrated, useBrowser } from '../support/browser.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const files = (page) => page.getByRole('list', { name: 'Library' }).getByRole('button');
const press = (page, name) => page.getByRole('button', { name, exact: true }).first().click();
const expectCount = (page, count) => eventually(async () => expect(await files(page).count()).toBe(count));

async function answer(page, label, value) {
  await page.getByRole('dialog').last().getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press('Enter');
}

onStacks(
  'organising in the browser',
  (stack) => {
    const service = useService(stack);
    const browser = useBrowser();
    const pathsOf = async (person, query = '') =>
      (await person.get(`/api/assets?${query}`)).items.map(({ path }) => path).sort();

    test('a dropped folder keeps its tree, and can be renamed, searched, deleted and brought back', async () => {
      const person = await service.person();
      const folder = join(scratchFolder(), 'Trip');
      for (const path of ['Café.jpg', 'day 1/beach.jpg']) await Bun.write(join(folder, path), await photo());
      await using tab = await browser.openAs(person, `${service.url}/uploads`);
      const { page } = tab;
      await drop(page, [folder]);
      await page.getByText('2 files ·').waitFor();
      await press(page, 'Dismiss uploads');
      await press(page, 'Rename or move Trip');
      await answer(page, 'Path', 'Lisbon');
      await page.getByRole('link', { name: /^Lisbon/ }).click();
      await page.getByRole('navigation', { name: 'Folder' }).getByText('Lisbon').waitFor();
      expect(await pathsOf(person)).toEqual(['Lisbon/Café.jpg', 'Lisbon/day 1/beach.jpg']);
      await press(page, 'New folder');
      await answer(page, 'Name', 'day 2');
      await page.getByText('day 2').waitFor();
      await press(page, 'Filter');
      await expectUsable(page, 'folders');

      await press(page, 'Delete day 1');
      await press(page, 'Undo');
      await page.getByRole('link', { name: /^day 1/ }).waitFor();
      await press(page, 'Show as list');
      await page.waitForURL(/view=list/);
      await page.getByLabel('Search files').fill('bea');
      await page.waitForURL(/q=bea/);
      await page.reload();
      await hydrated(page);
      expect(await files(page).allTextContents()).toEqual([
        expect.stringContaining('Lisbon/day 1/beach.jpg'),
      ]);
      await expectUsable(page, 'list');
      expect(tab.errors).toEqual([]);
    });

    test('many files are selected by shift and keyboard, then tagged, published, zipped, trashed and moved', async () => {
      const person = await service.person();
      for (const name of 'abcde') await person.upload(`${name}.txt`, name);
      await using tab = await browser.openAs(person, `${service.url}/uploads?sort=name`);
      const { page } = tab;
      await page.getByLabel('Select a.txt').click();
      await files(page)
        .nth(2)
        .click({ modifiers: ['Shift'] });
      await page.keyboard.press('Shift+ArrowRight');
      await page.keyboard.press('ArrowLeft');
      await page.keyboard.press('Space');
      await page.getByText('3 selected').waitFor();
      await expectUsable(page, 'selection');
      await press(page, 'Tag');
      await answer(page, 'Tags', 'red, blue');
      await page.getByText('3 files tagged.').first().waitFor();
      await press(page, 'Publish');
      await page.getByText('3 files made public.').waitFor();
      expect(await pathsOf(person, 'tag=blue')).toEqual(['a.txt', 'b.txt', 'd.txt']);
      const [saved] = await Promise.all([page.waitForEvent('download'), press(page, 'Download ZIP')]);
      expect(await $`unzip -p ${await saved.path()}`.text()).toBe('abd');

      await files(page).first().press('Delete');
      await expectCount(page, 2);
      await press(page, 'Undo');
      await expectCount(page, 5);
      await files(page).first().press('Control+a');
      await press(page, 'Move');
      await answer(page, 'Folder', 'letters');
      await page.getByText('5 files ·').waitFor();

      await press(page, 'Delete letters');
      await expectCount(page, 0);
      await page.getByText('was deleted').waitFor();
      await page.getByRole('link', { name: 'Trash' }).click();
      await files(page).getByText('e.txt').click();
      await press(page, 'Restore');
      await expectCount(page, 4);
      await press(page, 'Empty trash');
      await press(page, 'Delete for good');
      await page.getByText('Nothing in the trash').waitFor();
      expect(await pathsOf(person)).toEqual(['letters/e.txt']);
      expect(tab.errors).toEqual([]);
    });

    test('the detail panel describes, versions, shares and locks a file, and shows its uses', async () => {
      const person = await service.person();
      const asset = await person.upload('notes.txt', 'one');
      await person.create(
        `/api/packages/${(await person.create('/api/packages', { name: 'Order 7' })).id}/documents`,
        { assetId: asset.id },
      );
      await using tab = await browser.openAs(person, `${service.url}/uploads`);
      const { page } = tab;
      await files(page).click();
      await page.getByRole('link', { name: 'Order 7' }).waitFor();
      await page.getByText('Title, tags and metadata').click();
      await page.getByLabel('Custom metadata').fill('{ "a": 1 }');
      await answer(page, 'Title', 'Minutes');
      await page.getByText('Saved.').first().waitFor();
      await page.getByText('Title, tags and metadata').click();

      await page.getByText('Versions', { exact: true }).click();
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Replace content')]);
      await chooser.setFiles({ name: 'new.txt', mimeType: 'text/plain', buffer: Buffer.from('two') });
      await press(page, 'Restore version 1');
      await page.getByRole('link', { name: 'Version 2' }).waitFor();
      await page.getByText('Share links', { exact: true }).click();
      await answer(page, 'Password', 'sesame');
      const link = await page.getByLabel('Share link', { exact: true }).inputValue();
      await press(page, 'Lock');
      await page.getByRole('button', { name: 'Unlock' }).waitFor();
      await expectUsable(page, 'details');
      expect(await person.get(`/api/assets/${asset.id}`)).toMatchObject({
        title: 'Minutes',
        customMetadata: { a: 1 },
        version: 3,
        isLocked: true,
      });

      await using guest = await browser.open();
      await guest.page.goto(link);
      await guest.page.getByLabel('Password').fill('wrong');
      await press(guest.page, 'Download');
      await guest.page.getByText('The password is wrong.').waitFor();
      await expectUsable(guest.page, 'share');
      await guest.page.getByLabel('Password').fill('sesame');
      const [saved] = await Promise.all([guest.page.waitForEvent('download'), press(guest.page, 'Download')]);
      expect(await Bun.file(await saved.path()).text()).toBe('one');
      expect([tab.errors, guest.errors]).toEqual([[], []]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser', 'unzip'] },
);
