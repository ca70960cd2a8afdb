import { expect, test } from 'bun:test';
import { newApp } from '../support/apps.ts';
import { json, statusOf } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks("a share link and its creator's rights", (stack) => {
  const service = useService(stack);
  const share = async (who) =>
    who.create(`/api/assets/${(await service.admin.upload('a.txt', 'a')).id}/shares`, {});
  const expectStatus = async ({ url }, status) =>
    expect([await statusOf(url), await statusOf(url, { method: 'POST' })]).toEqual([status, status]);

  test("an app's link works while the app can read the file, whatever its secret", async () => {
    const { admin } = service;
    const app = await newApp(service, admin);
    const [link, path] = [await share(app), `/api/apps/${app.app.id}`];
    await json(admin.send('POST', `${path}/secret`));
    for (const [buckets, scopes, status] of [
      [[], ['read'], 404],
      [null, ['write'], 404],
      [['default'], ['read'], 200],
    ]) {
      await admin.patch(path, { buckets, scopes });
      await expectStatus(link, status);
    }
    await admin.delete(path);
    await expectStatus(link, 404);
  });

  test("an admin's link to another's file stops when that admin is locked, demoted or removed", async () => {
    const { admin, db } = service;
    const creator = await service.person({ organisation: admin.organisation });
    const [link, old, path] = [
      await share(creator),
      await share(creator),
      `/api/users/${creator.actor.userId}`,
    ];
    await db.updateTable('shares').set({ createdBy: null }).where('id', '=', old.id).execute();
    for (const [changes, status] of [
      [{ isLocked: true }, 404],
      [{ isLocked: false, role: 'member' }, 404],
      [{ role: 'admin' }, 200],
    ]) {
      await admin.patch(path, changes);
      await expectStatus(link, status);
    }
    expect((await admin.send('DELETE', path)).ok).toBe(true);
    await expectStatus(link, 404);
    await expectStatus(old, 200);
  });
});
