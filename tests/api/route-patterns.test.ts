import { expect, test } from 'bun:test';
import { spawnService } from '../support/process.ts';
import { startService } from '../support/service.ts';
import { newInstallation, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

test("the log has a route's pattern, and never a token from the path", async () => {
  await using service = await spawnService(await newInstallation(SQLITE_LOCAL, { LOG_LEVEL: 'info' }));
  for (const path of ['/s/secret-token', '/join/secret-token', '/s/secret-token/unknown'])
    await fetch(service.url + path);
  await eventually(() => expect(service.output()).toContain('"path":"/s/*"'));
  expect(service.output()).toContain('"path":"/s/:token"');
  expect(service.output()).not.toContain('secret-token');
});

test('files and routes both work when LOCAL_STORAGE_URL starts like a route', async () => {
  await using service = await startService(
    await newInstallation(SQLITE_LOCAL, { LOCAL_STORAGE_URL: '/packages' }),
  );
  const admin = await service.person();
  const { url } = await admin.upload('a.txt', 'content');
  const { id } = await admin.create('/api/packages', { name: 'Lease' });
  expect(url).toStartWith(`${service.url}/packages/`);
  expect(await (await fetch(url)).text()).toBe('content');
  const page = await fetch(`${service.url}/packages/${id}`, { redirect: 'manual' });
  expect(page.headers.get('location')).toStartWith('/sign-in');
});
