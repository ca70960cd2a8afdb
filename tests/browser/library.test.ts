import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { drop, expectUsable, hydrated, throttleOf, useBrowser } from '../support/browser.ts';
import { download, PASSWORD, statusOf } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { lacks, sample } from '../support/needs.ts';
import { spawnService } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const tiles = (page) => page.getByRole('list', { name: 'Library' }).getByRole('button');
const pick = (page, files) =>
  page
    .locator('input[type=file]')
    .setInputFiles(
      Object.entries(files).map(([name, content]) => ({ name, mimeType: '', buffer: Buffer.from(content) })),
    );

onStacks(
  'a newcomer',
  (stack) => {
    const browser = useBrowser();

    test('goes from set-up to a dropped photo in the grid', async () => {
      await using service = await spawnService(await newInstallation(stack));
      await using tab = await browser.open();
      const { page } = tab;
      await page.goto(await service.setupLink());
      await hydrated(page);
      await expectUsable(page, 'setup');
      await page.getByLabel('Email').fill('admin@example.com');
      await page.getByLabel('Password').fill(PASSWORD);
      await page.getByRole('button', { name: 'Create account' }).click();
      await page.getByText('Your library is empty').waitFor();
      await expectUsable(page, 'library-empty');

      const path = join(scratchFolder(), 'nokia-9mp.jpg');
      await Bun.write(path, lacks('samples') ? await photo(2240, 960) : await sample('photos/nokia-9mp.jpg'));
      await drop(page, [path]);
      await eventually(async () =>
        expect(
          await tiles(page)
            .locator('img')
            .evaluate((image) => image.naturalWidth && image.currentSrc),
        ).toContain('/sm.webp'),
      );
      await expectUsable(page, 'library');

      await page.reload();
      await hydrated(page);
      await tiles(page).click();
      await page.getByLabel('Public', { exact: true }).check();
      await page.getByText('Anyone with its link').waitFor();
      await expectUsable(page, 'preview');
      await page.getByRole('button', { name: 'Close' }).click();
      await tiles(page).getByTitle('Public').click({ button: 'right' });
      await page.getByRole('menuitem', { name: 'Copy link' }).click();
      await page.getByText('The link is copied. Anyone can open it').waitFor();
      expect(await shapeOf(await download(await page.evaluate(() => navigator.clipboard.readText())))).toBe(
        'webp 1920x823',
      );
      expect(tab.errors).toEqual([]);
    });
  },
  { needs: ['browser'] },
);

onStacks(
  'the pages',
  (stack) => {
    const service = useService(stack, { MAX_UPLOAD_SIZE: '1MiB' });
    const browser = useBrowser();

    test('sign a person in and out, and make and revoke a key', async () => {
      await using tab = await browser.open();
      const { page } = tab;
      await page.goto(`${service.url}/keys`);
      await hydrated(page);
      await page.getByLabel('Email').fill(service.admin.email);
      await page.getByLabel('Password').fill('wrong');
      await page.keyboard.press('Enter');
      await page.getByRole('alert').getByText('password is wrong').waitFor();
      await expectUsable(page, 'sign-in');
      await page.getByLabel('Password').fill(PASSWORD);
      await page.keyboard.press('Enter');

      await page.getByLabel('Name of the new key').fill('Shop');
      await page.keyboard.press('Enter');
      const headers = {
        authorization: `Bearer ${await page.getByLabel('API key', { exact: true }).inputValue()}`,
      };
      expect(await statusOf(`${service.url}/api/assets`, { headers })).toBe(200);
      await expectUsable(page, 'keys');
      await page.getByRole('button', { name: 'Revoke Shop' }).click();
      await page.getByRole('button', { name: 'Revoke key' }).click();
      await page.getByText('Key revoked.').waitFor();
      expect(await statusOf(`${service.url}/api/assets`, { headers })).toBe(401);
      await page.getByRole('button', { name: 'Sign out' }).click();
      await page.getByRole('heading', { name: 'Sign in' }).waitFor();
      expect(tab.errors).toEqual([]);
    });

    test('take picked and pasted files, and refuse some before sending', async () => {
      const person = await service.person();
      await using tab = await browser.openAs(person, `${service.url}/uploads`);
      const { page } = tab;
      await pick(page, {
        'a.jpg': await photo(),
        'b.csv': 'a,b',
        'setup.EXE': 'x',
        'huge.bin': Buffer.alloc(2 ** 20 + 1),
      });
      await page.evaluate(() => {
        const clipboardData = new DataTransfer();
        clipboardData.items.add(new File(['pasted'], 'pasted.txt'));
        document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
      });
      await page.getByText('3 of 5 uploaded').waitFor();
      await page.getByText('ending in .exe are not accepted').waitFor();
      await page.getByText('larger than the limit of 1 MB').waitFor();
      await eventually(async () => expect(await tiles(page).count()).toBe(3));
      await expectUsable(page, 'library-mixed');
      // A refusal by the server would show here, as a failed request.
      expect(tab.errors).toEqual([]);
    });

    test('cancel one upload and retry it', async () => {
      const person = await service.person();
      await using tab = await browser.openAs(person, `${service.url}/uploads`);
      const { page } = tab;
      const throttle = await throttleOf(tab);
      await throttle(50_000);
      await pick(page, { 'slow.bin': Buffer.alloc(1_000_000) });
      await eventually(async () =>
        expect(await page.getByRole('progressbar').evaluate((bar) => bar.value)).toBeGreaterThan(0),
      );
      await page.getByRole('button', { name: 'Cancel slow.bin' }).click();
      await page.getByText('Cancelled').waitFor();
      await service.settled();
      expect(await person.assets()).toEqual([]);
      await throttle(-1);
      await page.getByRole('button', { name: 'Retry slow.bin' }).click();
      await tiles(page).waitFor();
      expect(await person.assets()).toMatchObject([{ size: 1_000_000 }]);
    });

    test('scroll through the library, and publish, download and delete a file', async () => {
      const person = await service.person();
      const bytes = await photo();
      await person.upload('oldest ’.jpg', bytes);
      await Promise.all(Array.from({ length: 60 }, (_, n) => person.upload(`${n}.txt`, `${n}`)));
      await using tab = await browser.openAs(person, `${service.url}/uploads`);
      const { page } = tab;
      await page.getByText('61 files').waitFor();
      await tiles(page).first().press('End');
      await tiles(page).getByText('oldest').click();

      await page.getByLabel('Public', { exact: true }).check();
      await page.getByText('Anyone with its link').waitFor();
      await page.getByRole('button', { name: 'Copy link' }).click();
      const link = await page.getByLabel('Public link', { exact: true }).inputValue();
      await page.keyboard.press('Escape');
      expect([new URL(link).search, await statusOf(link)]).toEqual(['', 200]);
      const [saved] = await Promise.all([
        page.waitForEvent('download'),
        page.getByRole('link', { name: 'Download' }).click(),
      ]);
      expect((await Bun.file(await saved.path()).bytes()).length).toBe(bytes.length);

      await page.getByRole('button', { name: 'More actions' }).click();
      await page.getByRole('menuitem', { name: 'Delete' }).click();
      await page.getByText('60 files').waitFor();
      expect(await statusOf(link)).toBe(404);
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
