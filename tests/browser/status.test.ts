import { expect, test } from 'bun:test';
import { expectUsable, useBrowser } from '../support/browser.ts';
import { keyOf, tamper } from '../support/damage.ts';
import { check } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks(
  'the status page',
  (stack) => {
    const service = useService(stack);
    const browser = useBrowser();

    test('shows storage, savings and the last check, and retries a failed job', async () => {
      const { admin, db } = service;
      for (const name of ['a', 'b']) await admin.upload(name, Buffer.alloc(2 ** 20));
      await tamper(service, await keyOf(service, await admin.upload('lost.txt', 'lost')), null);
      await check(service);
      const days = Array.from({ length: 28 }, (_, n) => ({
        day: `2020-01-${String(n + 1).padStart(2, '0')}`,
        storedBytes: 1200 * n * n,
      }));
      await db
        .insertInto('usageDays')
        .values(
          days.map((day) => ({
            ...day,
            organisationId: admin.actor.organisationId,
            files: 1,
            fileBytes: 1,
            distinctBytes: 1,
          })),
        )
        .execute();
      const payload = JSON.stringify({ ids: [crypto.randomUUID()] });
      await db
        .insertInto('jobs')
        .values({
          id: crypto.randomUUID(),
          name: 'delete-bytes',
          payload,
          attempts: 21,
          runAt: null,
          error: 'The store refused.',
        })
        .execute();

      await using tab = await browser.openAs(admin, `${service.url}/status`);
      const { page } = tab;
      expect(await page.getByText('Saved by deduplication').locator('..').textContent()).toContain('1 MB');
      for (const text of ['1 missing, 0 corrupt, 0 strays', 'lost.txt', 'The store refused.'])
        await page.getByText(text).waitFor();
      expect(await page.getByRole('img', { name: 'Stored bytes by day' }).locator('span').count()).toBe(29);
      await expectUsable(page, 'status');
      await page.getByLabel('Retry delete-bytes').click();
      await page.getByText('None.').waitFor();
      await eventually(async () => expect(await db.selectFrom('jobs').select('id').execute()).toEqual([]));
      expect(tab.errors).toEqual([]);
    });
  },
  { stacks: [SQLITE_LOCAL], needs: ['browser'] },
);
