import { expect, test } from 'bun:test';
import { bearer } from '../support/apps.ts';
import { problem } from '../support/client.ts';
import { check, cli } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks("the installation's metrics, checks and jobs", (stack) => {
  const service = useService(stack);
  const scrape = (people) =>
    Promise.all(people.map(async (person) => (await person.send('GET', '/metrics')).status));

  test("are for the first organisation's admins", async () => {
    const other = await service.person();
    await check(service);
    expect(await service.admin.get('/api/status')).toMatchObject({
      isOperator: true,
      lastCheck: { missing: 0 },
    });
    expect(await other.get('/api/status')).toMatchObject({
      isOperator: false,
      lastCheck: null,
      failedJobs: [],
    });
    await problem(other.send('GET', '/metrics'), 403, 'operator_only');
    await problem(other.send('POST', `/api/jobs/${crypto.randomUUID()}/retry`), 403, 'operator_only');
  });

  test('stay open to an organisation from before there were operators', async () => {
    const row = { id: Bun.randomUUIDv7(), name: 'Older', createdAt: new Date() };
    await service.db.insertInto('organisations').values(row).execute();
    expect(await scrape([await service.person({ organisation: 'Older' })])).toEqual([200]);
  });

  test('go to those whom the command names', async () => {
    const [named, platform] = [await service.person(), await service.person()];
    const people = [
      named,
      platform,
      await service.person({ organisation: named.organisation }),
      service.admin,
    ];
    const set = await cli(service.env, [
      'operators',
      'set',
      named.email.toUpperCase(),
      '--org',
      platform.organisation,
    ]);
    expect(set).toMatchObject({ code: 0, out: `Every admin of ${platform.organisation}\n${named.email}\n` });
    expect(await scrape(people)).toEqual([200, 200, 403, 403]);

    const mistaken = service.app.operators.set({ organisations: ['Nobody'], emails: [] });
    await expect(mistaken).rejects.toThrow('no organisation named "Nobody"');
    const { out } = await cli(service.env, ['keys', 'create', named.email, '--scope', 'files']);
    expect(await scrape([named, bearer(service.url, out.trim())])).toEqual([200, 403]);
  });
});
