import { expect, test } from 'bun:test';
import { bearer } from '../support/apps.ts';
import { PASSWORD, problem, signIn, statusOf } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks("an admin's links and keys", (stack) => {
  const service = useService(stack);
  const colleague = (role) => service.person({ role, organisation: service.admin.organisation });
  const statuses = (links) => Promise.all(links.map(({ url }) => statusOf(url)));

  async function makeLinks(maker) {
    const { email } = await colleague('member');
    return [
      await maker.create('/api/invitations', { role: 'admin' }),
      await maker.create(`/api/users/${email}/password-reset`),
    ];
  }

  /** Leaves the rows as a release that recorded no maker wrote them. */
  const forgetMakers = () =>
    service.db.updateTable('invitations').set({ createdBy: null, createdByKey: null }).execute();

  const endings = {
    removed: (path) => service.admin.delete(path),
    'locked, even if unlocked again': async (path) => {
      for (const isLocked of [true, false]) await service.admin.patch(path, { isLocked });
    },
    'demoted, even if promoted again': async (path) => {
      for (const role of ['member', 'admin']) await service.admin.patch(path, { role });
    },
  };

  test.each(Object.keys(endings))('a link ends when its maker is %s', async (ending) => {
    const maker = await colleague('admin');
    const older = await makeLinks(maker);
    const others = await makeLinks(service.admin);
    await forgetMakers();
    const links = [...older, ...(await makeLinks(maker))];
    await service.admin.patch(`/api/users/${maker.email}`, { name: 'Renamed', role: 'admin' });
    expect(await statuses(links)).toEqual([200, 200, 200, 200]);

    await endings[ending](`/api/users/${maker.email}`);
    expect(await statuses([...links, ...others])).toEqual([404, 404, 404, 404, 200, 200]);
    await service.stranger.send('POST', links[0].url, { email: 'back@example.com', password: PASSWORD });
    await problem(service.admin.send('GET', '/api/users/back@example.com'), 404, 'user_not_found');
  });

  test("a link whose maker left before the upgrade is closed, and a command's link is not", async () => {
    const maker = await colleague('admin');
    const links = await makeLinks(maker);
    const { organisationId, userId } = (await colleague('member')).actor;
    await maker.create(`/api/users/${userId}/password-reset`);
    const byCommand = await service.app.invitations.resetPassword(organisationId, userId);
    await forgetMakers();
    await service.db.deleteFrom('users').where('id', '=', maker.actor.userId).execute();
    expect(await statuses([...links, byCommand])).toEqual([404, 404, 200]);
    expect((await service.admin.get('/api/invitations')).items.map(({ id }) => id)).not.toContain(
      links[0].id,
    );
  });

  test('revoking a key ends the links that it made, which the audit log names', async () => {
    const session = await signIn(service.url, service.admin.email);
    const { id, key, scope } = await session.create('/api/keys', { name: 'Billing' });
    expect(scope).toBe('full');
    const links = [...(await makeLinks(bearer(service.url, key))), ...(await makeLinks(session))];
    expect((await session.get(`/api/audit?targetId=${links[0].id}`)).items[0].details).toEqual({ keyId: id });
    await session.delete(`/api/keys/${id}`);
    expect(await statuses(links)).toEqual([404, 404, 200, 200]);
  });

  test("an admin's key for files reaches every file and administers nothing", async () => {
    const { admin, url } = service;
    const session = await signIn(url, admin.email);
    const limited = bearer(url, (await session.create('/api/keys', { name: 'Shop', scope: 'files' })).key);
    const file = await (await colleague('member')).upload('a.txt', 'a');
    expect((await limited.patch(`/api/assets/${file.id}`, { title: 'Seen' })).title).toBe('Seen');
    await limited.purge(await limited.upload('b.txt', 'b'));
    for (const call of [
      ['POST', `/api/users/${admin.email}/password-reset`],
      ['POST', '/api/invitations', { role: 'admin' }],
      ['PATCH', `/api/users/${admin.email}`, { name: 'a' }],
      ['POST', '/api/apps', { name: 'a' }],
      ['POST', '/api/plans', { name: 'a' }],
      ['PATCH', '/api/buckets/default', { isPublic: true }],
      ['GET', '/api/webhooks'],
      ['GET', '/api/audit'],
      ['GET', '/metrics'],
    ])
      await problem(limited.send(...call), 403, 'insufficient_scope');
    await problem(session.send('POST', '/api/keys', { name: 'a', scope: 'file' }), 422, 'invalid_field');
  });
});
