import { afterAll, beforeAll, expect, test } from 'bun:test';
import { newToken } from '../../src/features/_core/ids.ts';
import {
  expectUsable,
  hydrated,
  pickedFile,
  throttleOf,
  useBrowser,
  withControls,
} from '../support/browser.ts';
import { statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { seedFiles } from '../support/seed.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

onStacks(
  'sharing',
  (stack) => {
    let guest;
    let front;
    afterAll(() => guest.context.close());
    const browser = useBrowser();
    const service = useService(stack);
    const share = (options) => service.admin.create('/api/shares', { folder: 'Spring shoot', ...options });
    const heading = ({ page }, name) => page.getByRole('heading', { name, exact: true }).waitFor();
    const seePicture = (page, name) =>
      page.waitForFunction((alt) => document.querySelector(`img[alt="${alt}"]`)?.naturalWidth > 0, name);
    async function saved(page, act) {
      const [download] = await Promise.all([page.waitForEvent('download'), act()]);
      expect(await download.failure()).toBeNull();
      return download.suggestedFilename();
    }

    beforeAll(async () => {
      const put = (name, bytes, path = 'Spring shoot/') => service.admin.upload(name, bytes, { path });
      const look = (number) => ({ path: `Spring shoot/look ${number}.jpg`, urlKey: newToken() });
      front = await put('a front.jpg', await photo(480, 320));
      const side = await put('b side.jpg', await photo(240, 360));
      await put('notes.txt', 'linen');
      await put('label.txt', 'label', 'Spring shoot/Details/');
      await seedFiles(service.db, front, [1, 2, 4, 7, 8, 9].map(look));
      await seedFiles(service.db, side, [3, 5, 6].map(look));
      guest = withControls(await browser.open());
    });

    test('staff make a lasting link, are told who can open it, and revoke it', async () => {
      await using tab = withControls(
        await browser.openAs(service.admin, `${service.url}/uploads?bucket=default&path=Spring shoot/`),
      );
      const { page, press, fill, go, see } = tab;
      await press('Share this folder');
      await press('Create and copy link');
      await see('Anyone with the link can view and download. It lasts until you revoke it.');
      await see('The link is copied.');
      const copied = await page.evaluate(() => navigator.clipboard.readText());
      await page.getByLabel('Let visitors upload files').press('Space');
      await page.getByLabel('Hide what is in the folder').press('Space');
      await page.getByLabel('Pictures', { exact: true }).press('Space');
      await fill('Password', 'linen');
      await page.keyboard.press('Enter');
      await see('Anyone with the link and its password can upload files, but cannot see any.');
      await expectUsable(page, 'share-dialog');
      expect((await service.admin.get('/api/shares')).items).toMatchObject([
        { hasPassword: true, upload: { hidesFiles: true, allowedTypes: ['image/*'] } },
        { url: copied, folder: 'Spring shoot/', expiresAt: null },
      ]);

      await go('See all shared links');
      await heading(tab, 'Shared links');
      await expectUsable(page, 'shared-links');
      await page.getByRole('button', { name: 'Revoke' }).last().click();
      await see('The link no longer works.');
      expect([await statusOf(copied), tab.errors]).toEqual([404, []]);
    });

    test('a visitor gives the password, browses by mouse and keyboard, and downloads', async () => {
      const { page, press, go, see } = guest;
      await page.goto((await share({ password: 'linen', maxDownloads: 5, expires: 86_400 })).url);
      await page.getByLabel('Password').fill('wrong');
      await press('Open');
      await see('The password is wrong.');
      await page.getByLabel('Password').fill('linen');
      await page.keyboard.press('Enter');
      await hydrated(page);
      await expectUsable(page, 'share-gallery');

      await go('a front.jpg');
      await page.getByRole('button', { name: 'Zoom in' }).waitFor();
      await seePicture(page, 'a front.jpg');
      expect(page.url()).toContain(`file=${front.id}`);
      await expectUsable(page, 'share-viewer');
      await page.keyboard.press('ArrowRight');
      await heading(guest, 'b side.jpg');
      expect(await saved(page, () => go('Download'))).toBe('b side.webp');
      await page.goBack();
      await page.waitForFunction(() => document.activeElement.ariaLabel === 'b side.jpg');
      await page.keyboard.press('Enter');
      await heading(guest, 'b side.jpg');
      await page.keyboard.press('Escape');
      await page.waitForURL((url) => !url.search);

      await go('Details');
      await heading(guest, 'Details');
      expect(await saved(page, () => go('Download all'))).toBe('Details.zip');
      expect(guest.errors).toEqual([]);
    });

    test("a shared photo's page shows its picture", async () => {
      await guest.page.goto((await service.admin.create(`/api/assets/${front.id}/shares`, {})).url);
      await guest.page.getByRole('button', { name: 'Zoom in' }).waitFor();
      await seePicture(guest.page, 'a front.jpg');
      expect(guest.errors).toEqual([]);
    });

    test("a file's password page downloads it at once", async () => {
      const { page, press } = guest;
      await page.goto(
        (await service.admin.create(`/api/assets/${front.id}/shares`, { password: 'linen' })).url,
      );
      await page.getByLabel('Password').fill('linen');
      expect(await saved(page, () => press('Download'))).toBe('a front.webp');
    });

    test('a visitor uploads with progress, and is told why a file is refused', async () => {
      const { page, see } = guest;
      await page.goto((await share({ upload: { maxSize: 500_000 } })).url);
      await hydrated(page);
      const throttle = await throttleOf(guest);
      await throttle(100_000);
      await page
        .locator('input[type=file]')
        .setInputFiles([
          pickedFile('prices.txt', 'a'.repeat(400_000)),
          pickedFile('huge.txt', 'a'.repeat(500_001)),
        ]);
      await page.waitForFunction(() => document.querySelector('progress')?.value > 0);
      await throttle(-1);
      await see('The file is larger than 488 KB.');
      await see('1 of 2 uploaded.');
      await page.getByRole('link', { name: 'prices.txt', exact: true }).waitFor();
      await expectUsable(page, 'share-upload');
      expect(guest.errors).toEqual([]);
    });

    test('the gallery, the viewer and uploads work without JavaScript', async () => {
      await using plain = withControls(await browser.open({ javaScriptEnabled: false }));
      const { page, go, press, see } = plain;
      await page.goto((await share({ upload: {} })).url);
      await go('a front.jpg');
      await go('Next');
      await page.getByRole('img', { name: 'b side.jpg' }).waitFor();
      await go('Close');
      await page.getByLabel('File', { exact: true }).setInputFiles(pickedFile('plain.txt', 'a'));
      await press('Upload');
      await see('plain.txt has arrived.');
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
