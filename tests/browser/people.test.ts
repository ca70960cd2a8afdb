import { expect, test } from 'bun:test';
import { expectUsable, hydrated, useBrowser, withControls } from '../support/browser.ts';
import { PASSWORD } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

onStacks(
  'the people page',
  (stack) => {
    const browser = useBrowser();
    const service = useService(stack);
    const openPage = async (person, path) => withControls(await browser.openAs(person, service.url + path));

    test('lets an admin invite a customer to a plan', async () => {
      const admin = await service.person();
      await admin.create('/api/plans', { name: 'starter', quota: 10 * 2 ** 20 });
      await using tab = await openPage(admin, '/admin/plans');
      const { page, press, go } = tab;
      await go('People');
      await press('Invite');
      await page.getByLabel('Role').selectOption('customer');
      await page.getByRole('dialog').getByLabel('Plan').selectOption('starter');
      await press('Make the link');
      await using guest = await browser.open();
      await guest.page.goto(await page.getByLabel('Link', { exact: true }).inputValue());
      await hydrated(guest.page);
      await expectUsable(guest.page, 'join');
      await guest.page.getByLabel('Email').fill('guest@example.com');
      await guest.page.getByLabel('Password').fill(PASSWORD);
      await guest.page.getByRole('button', { name: 'Create account' }).click();
      await guest.page.getByText('0 bytes of 10 MB used').waitFor();
      expect(await guest.page.getByRole('navigation').getByRole('link').allTextContents()).toEqual([
        'Library',
        'All files',
        'Shared links',
        'Trash',
        'Settings',
      ]);
      expect([...tab.errors, ...guest.errors]).toEqual([]);
    });

    test('lets an admin lock a customer out, and reset their password', async () => {
      const admin = await service.person();
      const customer = await service.person({ role: 'customer', organisation: admin.organisation });
      const [name] = customer.email.split('@');
      await using tab = await openPage(admin, '/admin/people');
      const { page, press, see } = tab;
      await using guest = await browser.openAs(customer, `${service.url}/uploads`);
      expect(guest.page.url()).not.toContain('/sign-in');
      await press(`Lock ${name}`);
      await see('Locked');
      await press(`Reset password ${name}`);
      await see('It works once, for a day.');
      await expectUsable(page, 'people');
      await guest.page.reload();
      expect(guest.page.url()).toContain('/sign-in');
      expect([...tab.errors, ...guest.errors]).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
