import { afterAll, beforeAll, expect, test } from 'bun:test';
import { join } from 'node:path';
import { tryToken } from '../support/apps.ts';
import { drop, expectUsable, hydrated, useBrowser } from '../support/browser.ts';
import { PASSWORD } from '../support/client.ts';
import { startClamd, VIRUS } from '../support/daemons.ts';
import { startService } from '../support/service.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const file = (name, text, mimeType = 'application/octet-stream') => ({
  name,
  mimeType,
  buffer: Buffer.from(text),
});

onStacks(
  'the pages for many customers',
  (stack) => {
    const browser = useBrowser();
    let clamd;
    let service;
    beforeAll(async () => {
      clamd = await startClamd();
      service = await startService(
        await newInstallation(stack, {
          CLAMD_ADDRESS: `127.0.0.1:${clamd.port}`,
          WEBHOOKS_ALLOW_PRIVATE: 'true',
        }),
      );
    });
    afterAll(async () => {
      await service[Symbol.asyncDispose]();
      await clamd[Symbol.asyncDispose]();
    });

    async function tabOf(person, path) {
      const tab = await browser.openAs(person, service.url + path);
      const { page } = tab;
      const press = (name) => page.getByRole('button', { name, exact: true }).click();
      const fill = (label, text) => page.getByRole('dialog').getByLabel(label, { exact: true }).fill(text);
      const go = (name) => page.getByRole('link', { name, exact: true }).click();
      return { ...tab, press, fill, go, see: (text) => page.getByText(text).first().waitFor() };
    }

    test('let an admin make a plan, invite a customer to it, and lock them', async () => {
      const admin = await service.person();
      await using tab = await tabOf(admin, '/admin/plans');
      const { page, press, fill, go, see } = tab;
      await press('New plan');
      await fill('Name', 'starter');
      await fill('Storage, in MiB', '10');
      await expectUsable(page, 'plan-dialog');
      await press('Save');
      await see('10 MiB in all');
      await expectUsable(page, 'plans');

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
      await guest.page.getByText('0 bytes of 10 MiB used').waitFor();
      expect(await guest.page.getByRole('navigation').getByRole('link').allTextContents()).toEqual([
        'Library',
        'API keys',
      ]);

      await page.reload();
      await hydrated(page);
      await press('Lock guest');
      await see('Locked');
      await press('Reset password guest');
      await see('It works once, for a day.');
      await expectUsable(page, 'people');
      await guest.page.reload();
      expect(guest.page.url()).toContain('/sign-in');
      expect([...tab.errors, ...guest.errors]).toEqual([]);
    });

    test('let an admin set up a bucket, an app and a webhook, and follow what happens', async () => {
      using receiver = Bun.serve({ hostname: '127.0.0.1', port: 0, fetch: () => new Response() });
      const admin = await service.person();
      await using tab = await tabOf(admin, '/admin/webhooks');
      const { page, press, fill, go, see } = tab;
      await press('New webhook');
      await fill('URL', receiver.url.href);
      await expectUsable(page, 'webhook-dialog');
      await press('Save');
      expect(await page.getByLabel('Signing secret').inputValue()).toStartWith('whsec_');

      await go('Buckets');
      await press('New bucket');
      await fill('Name', 'site');
      await page.getByLabel('Visibility').selectOption('true');
      await fill('Blocked extensions', 'zip, js');
      await press('Save');
      await see('no .zip, .js');
      await expectUsable(page, 'buckets');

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

      await go('Library');
      await page.getByLabel('Bucket', { exact: true }).selectOption('site');
      await page.waitForURL(/bucket=site/);
      await page
        .locator('input[type=file]')
        .setInputFiles([file('bad.txt', VIRUS), file('good.txt', 'good')]);
      await see('In quarantine after the virus scan, and not served: bad.txt');
      await page.getByTitle('good.txt').first().waitFor();
      await expectUsable(page, 'library-quarantine');
      expect((await admin.assets()).map(({ bucket, isPublic }) => [bucket, isPublic])).toEqual([
        ['site', true],
        ['site', true],
      ]);

      await go('Admin');
      await go('Protection');
      await see('Stowage.Test');
      await expectUsable(page, 'protection');
      await go('Audit log');
      await see('asset.quarantined');
      await expectUsable(page, 'audit');
      await go('Webhooks');
      await page.getByRole('link', { name: /^Deliveries/ }).click();
      await see('asset.created');
      await expectUsable(page, 'deliveries');
      expect(tab.errors).toEqual([]);
    });

    test('say why the free plan has no uploads', async () => {
      await using tab = await tabOf(await service.person({ plan: 'free' }), '/uploads');
      await tab.see('Your plan "free" does not include uploads');
      expect(await tab.page.locator('input[type=file]').count()).toBe(0);
      await expectUsable(tab.page, 'library-free');
    });

    test('give the basic plan a picker alone, and check its limits before sending', async () => {
      const person = await service.person({ plan: 'basic' });
      await using tab = await tabOf(person, '/uploads');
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
          file('large.pdf', 'a'.repeat(3e6)),
          file('notes.txt', 'text', 'text/plain'),
          file('misnamed.txt', '%PDF-1.4', 'text/plain'),
        ]);
      for (const text of [
        'larger than the limit of 2 MiB',
        'takes only image/*, application/pdf',
        '9 uploads left this hour',
      ])
        await tab.see(text);
      expect(sent).toEqual(['misnamed.txt']);
      await expectUsable(tab.page, 'library-basic');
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
  { stacks: [SQLITE_LOCAL], needs: ['browser', 'clamd'] },
);
