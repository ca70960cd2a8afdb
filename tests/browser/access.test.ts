import { expect, test } from 'bun:test';
import { bearer } from '../support/apps.ts';
import { expectUsable, hydrated, useBrowser } from '../support/browser.ts';
import { problem } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

onStacks(
  'the pages that limit access',
  (stack) => {
    const service = useService(stack);
    const browser = useBrowser();

    test("make a key for files, give an app a plan, and keep the installation's jobs to operators", async () => {
      const admin = await service.person();
      await using tab = await browser.openAs(admin, `${service.url}/keys`);
      const { page } = tab;
      await page.getByLabel('Name of the new key').fill('Shop');
      await page.getByLabel('Access').selectOption('Files only');
      await page.getByRole('button', { name: 'Create key' }).click();
      const key = await page.getByRole('textbox', { name: 'API key' }).inputValue();
      await problem(bearer(service.url, key).send('GET', '/api/users'), 403, 'insufficient_scope');
      await page.getByText('Files only.').waitFor();
      await expectUsable(page, 'keys-limited');

      await admin.create('/api/apps', { name: 'Portal' });
      await page.goto(`${service.url}/admin/apps`);
      await hydrated(page);
      await page.getByRole('button', { name: /^Edit/ }).click();
      await page.getByLabel('Plan').selectOption('basic');
      await page.getByRole('button', { name: 'Save' }).click();
      await page.getByText('basic plan').waitFor();

      await page.goto(`${service.url}/status`);
      await page.getByText('None has been found.').waitFor();
      expect(await page.getByText('Failed jobs').count()).toBe(0);
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
