import { expect, test } from 'bun:test';
import { tryToken } from '../support/apps.ts';
import { expectUsable, pickedFile, useBrowser, withControls } from '../support/browser.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks(
  'the admin pages',
  (stack) => {
    const browser = useBrowser();
    const service = useService(stack, { WEBHOOKS_ALLOW_PRIVATE: 'true' });
    const openPage = async (person, path) => withControls(await browser.openAs(person, service.url + path));

    test('set up a webhook, and show its deliveries', async () => {
      using receiver = Bun.serve({ hostname: '127.0.0.1', port: 0, fetch: () => new Response() });
      const admin = await service.person();
      await using tab = await openPage(admin, '/admin/webhooks');
      const { page, press, fill, go, see } = tab;
      await press('New webhook');
      await fill('URL', receiver.url.href);
      await expectUsable(page, 'webhook-dialog');
      await press('Save');
      expect(await page.getByLabel('Signing secret').inputValue()).toStartWith('whsec_');

      await admin.upload('a.txt', 'a');
      await go('Buckets');
      await go('Webhooks');
      await page.getByRole('link', { name: /^Deliveries/ }).click();
      await see('asset.created');
      await expectUsable(page, 'deliveries');
      expect(tab.errors).toEqual([]);
    });

    test('set up a public bucket, which the library then uploads to', async () => {
      const admin = await service.person();
      await using tab = await openPage(admin, '/admin/webhooks');
      const { page, press, fill, go, see } = tab;
      await go('Buckets');
      await press('New bucket');
      await fill('Name', 'site');
      await page.getByLabel('Visibility').selectOption('true');
      await fill('Blocked extensions', 'zip, js');
      await press('Save');
      await see('no .zip, .js');
      await expectUsable(page, 'buckets');

      await go('Library');
      await page.getByRole('link', { name: /^site$/i }).click();
      await page.waitForURL(/bucket=site/);
      await page.locator('input[type=file]').setInputFiles([pickedFile('good.txt', 'good')]);
      await page.getByTitle('good.txt').first().waitFor();
      await eventually(async () =>
        expect((await admin.assets()).map(({ bucket, isPublic }) => [bucket, isPublic])).toEqual([
          ['site', true],
        ]),
      );
      expect(tab.errors).toEqual([]);
    });

    test('set up an app for one bucket, whose secret gets a token', async () => {
      const admin = await service.person();
      await admin.create('/api/buckets', { name: 'site', isPublic: true });
      await using tab = await openPage(admin, '/admin/buckets');
      const { page, press, fill, go, see } = tab;
      await go('Apps');
      await press('New app');
      await fill('Name', 'Web shop');
      await page.getByLabel('In every bucket').uncheck();
      await page.getByLabel('site').check();
      await press('Save');
      await see('read, write · site');
      const [clientId, clientSecret] = [
        await page.getByLabel('Client id').inputValue(),
        await page.getByLabel('Client secret').inputValue(),
      ];
      expect((await tryToken(service.url, { clientId, clientSecret })).status).toBe(200);
      await expectUsable(page, 'apps');
      expect(tab.errors).toEqual([]);
    });

    test('run nothing inline', async () => {
      await using tab = await browser.open();
      const response = await tab.page.goto(`${service.url}/sign-in`);
      expect(response.headers()).toMatchObject({
        'x-frame-options': 'DENY',
        'x-content-type-options': 'nosniff',
        'referrer-policy': 'same-origin',
      });
      expect(response.headers()['content-security-policy']).toStartWith("default-src 'none'");
      expect(response.headers()['content-security-policy']).not.toContain('unsafe');
      const ran = await tab.page.evaluate(() => {
        document.body.append(
          Object.assign(document.createElement('script'), { textContent: 'window.ran = true' }),
        );
        return window.ran;
      });
      expect(ran).toBeUndefined();
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
