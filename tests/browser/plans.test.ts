import { expect, test } from 'bun:test';
import { join } from 'node:path';
import { drop, expectUsable, pickedFile, useBrowser, withControls } from '../support/browser.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

onStacks(
  'the pages for plans',
  (stack) => {
    const browser = useBrowser();
    const service = useService(stack);
    const openPage = async (person, path) => withControls(await browser.openAs(person, service.url + path));

    test('let an admin make a plan', async () => {
      const admin = await service.person();
      await using tab = await openPage(admin, '/admin/plans');
      const { page, press, fill, see } = tab;
      await press('New plan');
      await fill('Name', 'starter');
      await fill('Storage, in MB', '10');
      await expectUsable(page, 'plan-dialog');
      await press('Save');
      await see('10 MB in all');
      await expectUsable(page, 'plans');
      expect(tab.errors).toEqual([]);
    });

    test('say why the free plan has no uploads', async () => {
      await using tab = await openPage(await service.person({ plan: 'free' }), '/uploads');
      await tab.see('Your plan "free" does not include uploads');
      expect(await tab.page.locator('input[type=file]').count()).toBe(0);
      await expectUsable(tab.page, 'library-free');
    });

    test('give the basic plan a picker alone, and check its limits before sending', async () => {
      const person = await service.person({ plan: 'basic' });
      await using tab = await openPage(person, '/uploads');
      const sent = [];
      tab.page.on(
        'request',
        (request) =>
          request.method() === 'POST' && sent.push(new URL(request.url()).searchParams.get('filename')),
      );
      const dropped = join(scratchFolder(), 'dropped.pdf');
      await Bun.write(dropped, '%PDF-1.4');
      await drop(tab.page, [dropped]);
      await tab.page
        .locator('input[type=file]')
        .setInputFiles([
          pickedFile('large.pdf', 'a'.repeat(3e6)),
          pickedFile('notes.txt', 'text', 'text/plain'),
          pickedFile('misnamed.txt', '%PDF-1.4', 'text/plain'),
        ]);
      for (const text of [
        'larger than the limit of 2 MB',
        'takes only Pictures, PDF',
        '9 uploads left this hour',
      ])
        await tab.see(text);
      expect(sent).toEqual(['misnamed.txt']);
      await expectUsable(tab.page, 'library-basic');
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
