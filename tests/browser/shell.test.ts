import { afterAll, beforeAll, expect, test } from 'bun:test';
import { expectUsable, hydrated, useBrowser, withControls } from '../support/browser.ts';
import { PASSWORD, signIn } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

onStacks(
  'the frame of the pages, and the settings',
  (stack) => {
    let tab;
    afterAll(() => tab.context.close());
    const browser = useBrowser();
    const service = useService(stack);
    /** The browser itself logs each request that fails. */
    const takeErrors = () =>
      tab.errors.splice(0).filter((error) => !error.startsWith('Failed to load resource'));
    const visit = async (path) => {
      await tab.page.goto(service.url + path);
      await hydrated(tab.page);
    };

    beforeAll(async () => {
      tab = withControls(await browser.openAs(service.admin, `${service.url}/admin`));
    });

    test('opens /admin, and has a drawer on a phone', async () => {
      const { page, press, go } = tab;
      await page.getByRole('heading', { name: 'People' }).waitFor();
      await page.setViewportSize({ width: 375, height: 760 });
      const navigation = page.getByRole('navigation', { name: 'Sections' });
      await navigation.waitFor({ state: 'hidden' });
      await page.getByRole('button', { name: 'Menu' }).press('Enter');
      await navigation.waitFor();
      await page.keyboard.press('Escape');
      await navigation.waitFor({ state: 'hidden' });
      await press('Menu');
      await go('Buckets');
      await navigation.waitFor({ state: 'hidden' });
      await page.setViewportSize({ width: 1280, height: 800 });
      expect(tab.errors).toEqual([]);
    });

    test('shares a bucket, and says so in the audit log', async () => {
      const { page, press, fill, see, go } = tab;
      await visit('/admin/buckets');
      await press('New bucket');
      await fill('Name', 'studio');
      await page.getByLabel('Share with the team').press('Space');
      await page.getByLabel('Pictures').check();
      await expectUsable(page, 'shared-bucket');
      await press('Save');
      await see('Shared with the team');
      expect(await service.admin.get('/api/buckets/studio')).toMatchObject({
        isShared: true,
        allowedTypes: ['image/*'],
      });
      await go('Audit log');
      await see(`${service.admin.actor.name} added the bucket studio.`);
      expect(tab.errors).toEqual([]);
    });

    test('previews a preset while it is made', async () => {
      const { page, press, fill, see } = tab;
      await service.admin.upload('photo.jpg', await photo());
      await visit('/admin/presets');
      await press('New preset');
      await fill('Name', 'banner');
      await fill('Width', '120');
      await fill('Height', '40');
      await page.getByLabel('Black and white').press('Space');
      await see('120 × 40 pixels');
      await expectUsable(page, 'preset');
      await page.getByLabel('Height').press('Enter');
      await see('120 × 40 · Black and white');
      expect((await service.admin.get('/api/presets/banner')).transform).toEqual({
        w: 120,
        h: 40,
        greyscale: true,
      });
      expect(tab.errors).toEqual([]);
    });

    test('offers to sign in when the session has ended, and then saves what was typed', async () => {
      const { page, context, press, fill, see, go } = tab;
      await visit('/profile');
      await page.getByLabel('Your name').fill('Ada Lovelace');
      await context.clearCookies();
      await press('Save name');
      await see('Your session has ended');
      await page.keyboard.press('Escape');
      await see('You are signed out');
      expect(await page.getByLabel('Your name').inputValue()).toBe('Ada Lovelace');

      await press('Save name');
      await page.getByText('Forgot your password?').click();
      await see('Ask an admin for a reset link');
      await expectUsable(page, 'sign-in-again');
      await fill('Password', PASSWORD);
      await press('Sign in');
      await page.getByRole('link', { name: 'Ada Lovelace' }).waitFor();

      await context.clearCookies();
      await go('Plans');
      await page.locator('dialog input[type=password]:focus').fill(PASSWORD);
      await page.keyboard.press('Enter');
      await page.getByRole('heading', { name: 'Plans' }).waitFor();
      expect(takeErrors()).toEqual([]);
    });

    test('says that the server cannot be reached, for a call and for a visit', async () => {
      const { page, press, see, go } = tab;
      for (const fail of [
        (route) => route.abort(),
        (route) => route.fulfill({ status: 502, body: 'Bad Gateway' }),
      ]) {
        await visit('/profile');
        await page.route('**/*', fail);
        await press('Save name');
        await page.getByRole('alert').getByText('Stowage cannot be reached').waitFor();
        await go('Plans');
        await page.getByRole('status').getByText('Stowage cannot be reached').waitFor();
        await see('Current password');
        await page.unroute('**/*');
      }
      expect(takeErrors()).toEqual([]);
    });

    test('changes the password, and stays signed in', async () => {
      const { page, see, go } = tab;
      await visit('/profile');
      await page.getByLabel('Current password').fill(PASSWORD);
      await page.getByLabel('New password').fill('another password');
      await page.keyboard.press('Enter');
      await see('Your password is changed');
      await signIn(service.url, service.admin.email, 'another password');
      await go('API keys');
      await page.getByRole('heading', { name: 'API keys' }).waitFor();
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
