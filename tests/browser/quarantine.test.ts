import { afterAll, beforeAll, expect, test } from 'bun:test';
import { expectUsable, pickedFile, useBrowser, withControls } from '../support/browser.ts';
import { startClamd, VIRUS } from '../support/daemons.ts';
import { freePort } from '../support/ports.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks(
  'a file with a virus',
  (stack) => {
    const browser = useBrowser();
    const clamdPort = freePort();
    let clamd;
    beforeAll(async () => {
      clamd = await startClamd(clamdPort);
    });
    const service = useService(stack, { CLAMD_ADDRESS: `127.0.0.1:${clamdPort}` });
    afterAll(() => clamd[Symbol.asyncDispose]());
    const openPage = async (person, path) => withControls(await browser.openAs(person, service.url + path));

    test('is named in the library, while the file beside it is kept', async () => {
      const admin = await service.person();
      await admin.create('/api/buckets', { name: 'site', isPublic: true });
      await using tab = await openPage(admin, '/uploads?bucket=site');
      const { page, see } = tab;
      await page
        .locator('input[type=file]')
        .setInputFiles([pickedFile('bad.txt', VIRUS), pickedFile('good.txt', 'good')]);
      await see('In quarantine after the virus scan, and not served: bad.txt');
      await page.getByTitle('good.txt').first().waitFor();
      await expectUsable(page, 'library-quarantine');
      expect((await admin.assets()).map(({ bucket, isPublic }) => [bucket, isPublic])).toEqual([
        ['site', true],
        ['site', true],
      ]);
      expect(tab.errors).toEqual([]);
    });

    test('is listed on the protection page and in the audit log', async () => {
      const admin = await service.person();
      await admin.upload('bad.txt', VIRUS);
      await eventually(async () =>
        expect(JSON.stringify(await admin.get('/api/audit'))).toContain('asset.quarantined'),
      );
      await using tab = await openPage(admin, '/uploads');
      const { page, go, see } = tab;
      await go('Settings');
      await go('Protection');
      await see('Stowage.Test');
      await expectUsable(page, 'protection');
      await go('Audit log');
      await see('put bad.txt in quarantine');
      await expectUsable(page, 'audit');
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser', 'clamd'] },
);
