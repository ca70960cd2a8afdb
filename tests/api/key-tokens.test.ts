import { expect, test } from 'bun:test';
import { createClient } from '../../src/client/index.ts';
import { bearer } from '../support/apps.ts';
import { problem, signIn } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const file = (name = 'a.txt', text = 'a') => new File([text], name);
const paths = ({ items }) => items.map(({ path }) => path).sort();

onStacks("an API key's browser token", (stack) => {
  const service = useService(stack);
  const clientFor = ({ key }) => createClient({ url: service.url, key });
  async function mint(person, request) {
    const issued = await clientFor(person).createUserToken({ folder: 'users/1', ...request });
    return Object.assign(createClient({ url: service.url, token: issued.token }), { issued });
  }

  test('lasts 15 minutes without the right to delete, unless asked otherwise', async () => {
    const { issued } = await mint(service.admin);
    expect(issued).toMatchObject({ folder: 'users/1/', bucket: 'default', scopes: ['read', 'write'] });
    expect(Math.round((Date.parse(issued.expiresAt) - Date.now()) / 60_000)).toBe(15);
    for (const request of [{ expires: 86_401 }, { folder: '/' }, { folder: 'a/../..' }])
      await expect(mint(service.admin, request)).rejects.toMatchObject({ status: 422 });
  });

  test('cannot leave its folder, even if an admin made it', async () => {
    const admin = await service.person();
    const owner = clientFor(admin);
    await owner.buckets.create({ name: 'other' });
    const outside = [
      await owner.upload(file(), { path: 'users/10/' }),
      await owner.upload(file(), { path: 'users/1/', bucket: 'other' }),
    ];
    const token = await mint(admin, { scopes: ['read', 'write', 'delete'] });
    const own = await token.upload(file(), { path: 'users/10/' });
    const presigned = await token.directUploads.presign({ filename: 'p.txt', size: 1, path: '/' });
    await token.directUploads.put(presigned, file());
    await token.directUploads.complete(presigned.key, { path: 'users/' });
    await token.tus.append(await token.tus.create({ filename: 't.txt', size: 1 }), 0, file());
    await token.assets.copy(own.id, 'users/10/copy.txt');
    await token.assets.move(own.id, '/moved.txt');
    const inside = ['moved.txt', 't.txt', 'users/10/copy.txt', 'users/p.txt'].map(
      (path) => `users/1/${path}`,
    );
    expect(paths(await token.assets.list())).toEqual(inside);
    expect(paths(await token.folders.list())).toEqual(['users/1/users/']);

    for (const { id } of outside) {
      const { assets, contents } = token;
      for (const call of [
        () => assets.get(id),
        () => assets.sign(id),
        () => assets.copy(id),
        () => assets.move(id, 'x'),
        () => assets.share(id),
        () => assets.zip([id]),
        () => assets.delete(id),
        () => contents.read(id),
        () => contents.replace(id, file()),
      ])
        await expect(call()).rejects.toMatchObject({ status: 404 });
    }
    await expect(token.upload(file(), { path: '../10/' })).rejects.toMatchObject({ code: 'invalid_path' });
    await expect(token.assets.move(own.id, 'users/1/../10/')).rejects.toMatchObject({ code: 'invalid_path' });
    await expect(token.upload(file(), { bucket: 'other' })).rejects.toMatchObject({ status: 403 });
    await token.folders.delete({ path: 'users/' });
    await owner.assets.delete(outside[0].id);
    await token.assets.emptyTrash();
    expect((await owner.assets.restore(outside[0].id)).path).toBe('users/10/a.txt');
  });

  test('is refused by every route for staff, admins or sessions, and makes no token', async () => {
    const token = bearer(
      service.url,
      (await mint(service.admin, { scopes: ['read', 'write', 'delete'] })).issued.token,
    );
    const closed = service.routes.filter(
      ({ path, access }) =>
        /^\/(api|metrics)/.test(path) &&
        access !== 'anonymous' &&
        (access.role !== 'any' || access.sessionOnly),
    );
    expect(closed.length).toBeGreaterThan(50);
    for (const { method, path, access } of closed) {
      const { status } = await token.send(method, path.replace(/:\w+/g, 'x'));
      expect([method, path, status]).toEqual([method, path, access.sessionOnly ? 401 : 403]);
    }
    await problem(token.send('POST', '/api/tokens', { folder: 'users/1/a' }), 403, 'app_only');
    await problem(
      token.send('POST', '/api/attachments/order/1/order_delivery', { assetIds: [] }),
      403,
      'staff_only',
    );
  });

  test("has only the rights that the key's owner has now", async () => {
    const admin = await service.person();
    const person = await service.person({ organisation: admin.organisation });
    await clientFor(admin).upload(file('theirs.txt'), { path: 'users/1/' });
    const token = await mint(person);
    const change = (changes) => clientFor(admin).users.update(person.actor.userId, changes);
    await token.upload(file('own.txt'));
    expect(paths(await token.assets.list())).toHaveLength(2);
    await change({ role: 'member' });
    expect(paths(await token.assets.list())).toEqual(['users/1/own.txt']);
    await change({ isLocked: true });
    await expect(token.assets.list()).rejects.toMatchObject({ code: 'account_locked' });
    await change({ isLocked: false, role: 'customer' });
    await expect(token.assets.list()).rejects.toMatchObject({ code: 'invalid_token' });

    await clientFor(person).upload(file('private.txt'));
    const narrowed = await mint(person);
    const home = `customers/${person.actor.userId}/`;
    await narrowed.upload(file());
    expect(paths(await narrowed.assets.list())).toEqual([`${home}users/1/a.txt`]);
    const avatar = { objectType: 'user', objectId: person.actor.userId, tag: 'avatar' };
    await expect(narrowed.attachments.list(avatar)).rejects.toMatchObject({ status: 403 });
  });

  test("shares the quota and the rate of the key's owner", async () => {
    const { organisation } = service.admin;
    await clientFor(service.admin).plans.create({ name: 'tiny', quota: 10, uploadsPerHour: 2 });
    const person = await service.person({ role: 'member', plan: 'tiny', organisation });
    const send = async (folder, size) =>
      (await mint(person, { folder })).upload(file('a.txt', 'a'.repeat(size)));
    await send('a', 8);
    await expect(send('b', 8)).rejects.toMatchObject({ code: 'quota_exceeded' });
    await send('c', 1);
    await expect(send('d', 1)).rejects.toMatchObject({ code: 'rate_limited' });
  });

  test('stops when its key is revoked', async () => {
    const person = await service.person();
    const token = await mint(person);
    const key = await token.tus.create({ filename: 'a.txt', size: 1 });
    const session = await signIn(service.url, person.email);
    await session.delete(`/api/keys/${(await session.get('/api/keys')).items[0].id}`);
    for (const call of [() => token.assets.list(), () => token.tus.append(key, 0, file())])
      await expect(call()).rejects.toMatchObject({ code: 'invalid_token' });
  });
});
