import { expect, test } from 'bun:test';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { expectUsable, hydrated, useBrowser } from '../support/browser.ts';
import { outcome, s3Clients, useS3Api } from '../support/s3-api.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

onStacks(
  'the S3 API in a browser',
  (stack) => {
    const service = useS3Api(stack);
    const browser = useBrowser();

    async function makeAndRevokeKey(page, screenshot) {
      await page.getByLabel('What the S3 key is for').fill('Backups');
      await page.getByRole('button', { name: 'Create S3 key' }).click();
      const shown = (name) => page.getByRole('textbox', { name }).inputValue();
      const [endpoint, accessKey, secret] = await Promise.all(
        ['Endpoint', 'Access key', 'Secret key'].map(shown),
      );
      const { send } = s3Clients({ endpoint, accessKey, secret });
      expect(await outcome(send('GET', '/'))).toBe('200');
      await page.getByLabel('Settings for').selectOption('rclone');
      expect(await shown('Settings to paste')).toContain(`secret_access_key = ${secret}`);
      await expectUsable(page, screenshot);
      await page.getByRole('button', { name: 'Revoke Backups' }).click();
      await page.getByRole('button', { name: 'Revoke key' }).click();
      await page.getByRole('button', { name: 'Revoke Backups' }).waitFor({ state: 'detached' });
      expect(await outcome(send('GET', '/'))).toBe('403 InvalidAccessKeyId');
    }

    test('the pages make and revoke a key, for a person and for an app', async () => {
      await service.admin.create('/api/apps', { name: 'Portal' });
      await using tab = await browser.openAs(service.admin, `${service.url}/keys`);
      const { page } = tab;
      await makeAndRevokeKey(page, 's3-keys');
      await page.goto(`${service.url}/admin/apps`);
      await hydrated(page);
      await page.getByRole('button', { name: 'S3 keys Portal' }).click();
      await makeAndRevokeKey(page, 's3-keys-of-app');
      expect(tab.errors).toEqual([]);
    });

    test('an HTML object runs no script, and has no origin', async () => {
      const at = { Bucket: 'default', Key: 'page.html' };
      const Body = '<title>untouched</title><script>document.title = "ran"</script>';
      await service.s3.sdk.putObject({ ...at, Body, ContentType: 'text/html' });
      await using tab = await browser.openAs(service.admin, `${service.url}/keys`);
      await tab.page.goto(await getSignedUrl(service.s3.sdk, new GetObjectCommand(at)));
      expect(await tab.page.evaluate(() => [document.title, origin])).toEqual(['untouched', 'null']);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
