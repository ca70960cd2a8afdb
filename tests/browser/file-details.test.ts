import { expect, test } from 'bun:test';
import { expectUsable, useBrowser } from '../support/browser.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { openInViewer } from '../support/viewer.ts';

const press = (page, name) => page.getByRole('button', { name, exact: true }).last().click();

async function submit(page, label, value) {
  await page.getByRole('dialog').last().getByLabel(label, { exact: true }).fill(value);
  await page.keyboard.press('Enter');
}

onStacks(
  'a file in the viewer',
  (stack) => {
    const service = useService(stack);
    const browser = useBrowser();

    test('the detail panel describes, versions, shares and locks a file, and shows its uses', async () => {
      const person = await service.person();
      const asset = await person.upload('notes.txt', 'one');
      await person.create(
        `/api/packages/${(await person.create('/api/packages', { name: 'Order 7' })).id}/documents`,
        { assetId: asset.id },
      );
      await using tab = await browser.openAs(person, `${service.url}/uploads`);
      const { page } = tab;
      await openInViewer(page, service, asset);
      await page.getByRole('link', { name: 'Order 7' }).waitFor();
      await page.getByText('Developers').click();
      await page.getByLabel('Custom metadata').fill('{ "a": 1 }');
      await submit(page, 'Title', 'Minutes');
      await page.getByText('Saved', { exact: true }).waitFor();

      await page.getByText('Versions', { exact: true }).click();
      const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press(page, 'Replace content')]);
      await chooser.setFiles({ name: 'new.txt', mimeType: 'text/plain', buffer: Buffer.from('two') });
      await press(page, 'Restore version 1');
      await page.getByRole('link', { name: 'Version 2' }).waitFor();
      await press(page, 'Share');
      await submit(page, 'Password', 'sesame');
      const link = await page.getByLabel('Share link', { exact: true }).inputValue();
      await page.keyboard.press('Escape');
      await press(page, 'More actions');
      await page.getByRole('menuitem', { name: 'Lock' }).click();
      await page.getByText('It cannot be changed or deleted').waitFor();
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
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
