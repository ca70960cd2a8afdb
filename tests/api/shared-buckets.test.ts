import { beforeAll, expect, test } from 'bun:test';
import { newApp } from '../support/apps.ts';
import { clientOf, download, formOf, json, PASSWORD, problem, signIn, statusOf } from '../support/client.ts';
import { failure, newS3Key, useS3Api } from '../support/s3-api.ts';
import { startService } from '../support/service.ts';
import { newInstallation, onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const names = async (client, query) =>
  (await client.get(`/api/assets?${query}`)).items.map(({ name }) => name).sort();
const pageProps = async (session, path) =>
  JSON.parse(
    /<script data-page[^>]*>(.*?)<\/script>/s.exec(await (await session.send('GET', path)).text())[1],
  ).props;

onStacks('a shared bucket', (stack) => {
  const service = useS3Api(stack);
  let admin;
  let ann;
  let bob;
  let count = 0;
  const join = (role) => service.person({ role, organisation: admin.organisation });
  const newBucket = async (isShared = true) =>
    (await admin.create('/api/buckets', { name: `bucket-${++count}`, isShared, isPublic: null })).name;

  beforeAll(async () => {
    ({ admin } = service);
    [ann, bob] = [await join('member'), await join('member')];
  });

  test("shows a member colleagues' files in listings, search and folder totals, and no others", async () => {
    const [bucket, other] = [await newBucket(), await newBucket(false)];
    await ann.upload('linen-a.txt', 'aa', { bucket, path: 'shoot/' });
    await bob.upload('linen-b.txt', 'bbb', { bucket, path: 'shoot/' });
    const hidden = await ann.upload('linen-c.txt', 'c', { bucket: other });
    await ann.upload('linen-d.txt', 'd');
    for (const query of ['', 'sort=name', 'q=linen', `bucket=${bucket}`, `bucket=${bucket}&path=shoot`])
      expect(await names(bob, query), query).toEqual(['linen-a.txt', 'linen-b.txt']);
    expect(await names(bob, `owner=${ann.actor.userId}`)).toEqual(['linen-a.txt']);
    expect(await names(bob, `bucket=${other}`)).toEqual([]);
    expect((await bob.get(`/api/folders?bucket=${bucket}`)).items).toMatchObject([{ files: 2, size: 5 }]);
    await problem(bob.send('GET', `/api/assets/${hidden.id}`), 404, 'asset_not_found');
  });

  test("lets a member overwrite, move, attach, trash and restore a colleague's file", async () => {
    const bucket = await newBucket();
    const { id } = await ann.upload('a.txt', 'first', { bucket, path: 'in/' });
    const replaced = await json(
      bob.send('POST', '/api/uploads', formOf('a.txt', 'second', { bucket, path: 'in/', overwrite: true })),
      201,
    );
    expect(replaced).toMatchObject({ id, version: 2, ownerId: ann.actor.userId });
    expect((await bob.get(`/api/assets/${id}/versions`)).items.length).toBeGreaterThan(0);
    await json(bob.send('POST', '/api/folders/move', { bucket, path: 'in', to: 'out' }));
    expect((await ann.get(`/api/assets/${id}`)).path).toBe('out/a.txt');

    const list = '/api/attachments/order/1/order_delivery';
    await json(bob.send('PUT', list, { assetIds: [id] }));
    await bob.delete(list);

    expect(await json(bob.send('POST', '/api/assets/bulk', { action: 'trash', ids: [id] }))).toMatchObject({
      done: [id],
    });
    expect(await names(bob, `bucket=${bucket}&trashed=true`)).toEqual(['a.txt']);
    await json(bob.send('POST', `/api/assets/${id}/restore`));
    await bob.delete(`/api/folders?bucket=${bucket}&path=out`);
    await bob.delete('/api/trash');
    expect(await names(admin, `bucket=${bucket}&trashed=true`)).toEqual([]);
    expect(await names(admin, `bucket=${bucket}`)).toEqual([]);
  });

  test("lets a member's S3 key list, read and overwrite a colleague's objects, in the member's name", async () => {
    const Bucket = await newBucket();
    const { id } = await ann.upload('a.txt', 'first', { bucket: Bucket });
    const { sdk } = await newS3Key(service, bob.actor);
    const object = { Bucket, Key: 'a.txt' };
    expect((await sdk.listObjectsV2({ Bucket })).Contents).toMatchObject([{ Key: 'a.txt' }]);
    expect(await (await sdk.getObject(object)).Body.transformToString()).toBe('first');
    await sdk.putObject({ ...object, Body: 'second' });
    expect((await admin.get(`/api/audit?targetId=${id}`)).items[0]).toMatchObject({
      action: 'asset.replaced',
      actor: { id: bob.actor.userId },
      details: { ownerId: ann.actor.userId },
    });
    await admin.patch(`/api/buckets/${Bucket}`, { isShared: false });
    expect(await failure(sdk.getObject(object))).toBe('404 NoSuchKey');
    expect((await sdk.listObjectsV2({ Bucket })).KeyCount).toBe(0);
  });

  test('gives nothing to customers, end users or another organisation', async () => {
    const bucket = await newBucket();
    const customer = await join('customer');
    const { id } = await ann.upload('a.txt', 'a', { bucket, path: `customers/${customer.actor.userId}/` });
    const app = await newApp(service, admin, { scopes: ['read', 'write'] });
    const { token } = await app.create('/api/tokens', { bucket, folder: 'users/1/' });
    const endUser = clientOf(service.url, { authorization: `Bearer ${token}` });
    for (const outsider of [customer, endUser, await service.person({ role: 'member' })]) {
      expect(await names(outsider, '')).toEqual([]);
      await problem(outsider.send('GET', `/api/assets/${id}`), 404, 'asset_not_found');
    }
  });

  test("takes access and a member's links away when it is unshared", async () => {
    const bucket = await newBucket();
    const { id } = await ann.upload('a.txt', 'a', { bucket });
    const { url } = await bob.create(`/api/assets/${id}/shares`, {});
    expect(await statusOf(url)).toBe(200);
    expect((await admin.patch(`/api/buckets/${bucket}`, { isShared: false })).isShared).toBe(false);
    await problem(bob.send('GET', `/api/assets/${id}`), 404, 'asset_not_found');
    expect(await statusOf(url)).toBe(404);
    await problem(bob.send('PATCH', `/api/buckets/${bucket}`, { isShared: true }), 403, 'admin_only');
  });

  test("keeps a removed account's files and folders, before and after it is unshared", async () => {
    const [bucket, former] = [await newBucket(), await newBucket()];
    const leaver = await join('member');
    const kept = await leaver.upload('kept.txt', 'kept', { bucket, path: 'full/', isPublic: true });
    await leaver.create('/api/folders', { bucket, path: 'empty' });
    await leaver.upload('earlier.txt', 'e', { bucket: former });
    await admin.patch(`/api/buckets/${former}`, { isShared: false });
    await leaver.upload('own.txt', 'o');
    await leaver.upload('later.txt', 'l', { bucket: former });

    await service.app.removal.removeUser(leaver.actor, { wait: true });
    expect(await names(admin, `bucket=${former}`)).toEqual(['earlier.txt']);
    expect(await names(admin, 'q=own')).toEqual([]);
    expect((await bob.get(`/api/folders?bucket=${bucket}`)).items).toMatchObject([
      { name: 'empty', files: 0 },
      { name: 'full', files: 1, size: 4 },
    ]);
    await admin.patch(`/api/buckets/${bucket}`, { isShared: false });
    await eventually(async () =>
      expect((await admin.get(`/api/assets/${kept.id}`)).ownerId).toBe(admin.actor.userId),
    );
    expect(String(await download(kept.url))).toBe('kept');
  });

  test("shows a customer's folder under the customer's name, to staff only", async () => {
    const customer = await join('customer');
    await admin.patch(`/api/users/${customer.actor.userId}`, { name: 'Zoë Müller' });
    await customer.upload('a.txt', 'a');
    const folder = { path: `customers/${customer.actor.userId}/`, name: customer.actor.userId };
    expect((await admin.get('/api/folders?path=customers')).items).toMatchObject([
      { ...folder, displayName: 'Zoë Müller' },
    ]);
    expect((await admin.get('/api/folders?q=muller')).items).toMatchObject([folder]);
    const app = await newApp(service, admin, { scopes: ['read'] });
    expect((await app.get('/api/folders?path=customers')).items).toEqual([{ ...folder, files: 1, size: 1 }]);
  });

  test('is made by the set-up page, where the pages start while the API does not', async () => {
    await using fresh = await startService(await newInstallation(stack));
    const account = { email: 'first@example.com', password: PASSWORD };
    await fresh.stranger.send('POST', await fresh.app.accounts.setupLink(), account);
    const session = await signIn(fresh.url, account.email);
    expect((await session.get('/api/buckets')).items).toMatchObject([
      { name: 'default', isShared: false },
      { name: 'team', isShared: true },
    ]);
    expect((await session.upload('mine.txt', 'a')).bucket).toBe('default');
    await session.upload('ours.txt', 'a', { bucket: 'team' });
    const member = await fresh.person({ role: 'member', organisation: '' });
    const { assets } = await pageProps(await signIn(fresh.url, member.email), '/uploads');
    expect(assets.items.map(({ name }) => name)).toEqual(['ours.txt']);
  });
});
