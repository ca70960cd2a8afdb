import { expect, test } from 'bun:test';
import { bearer, newApp } from '../support/apps.ts';
import { download, formOf, json, problem, statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const ids = (assets) => assets.map(({ id }) => id);
const tryAttach = (who, list, assets) =>
  who.send('PUT', `/api/attachments/${list}`, { assetIds: ids(assets) });
const attach = async (who, list, assets) => (await json(tryAttach(who, list, assets))).items;

onStacks('rights to the files of records', (stack) => {
  const service = useService(stack);
  const read = ({ id }) => service.admin.get(`/api/assets/${id}?trashed=true`);
  const lock = ({ id }) => json(service.admin.send('POST', `/api/assets/${id}/lock`));
  let buckets = 0;

  /** An app with a file in each of two buckets, and a way to take the second bucket from it. */
  async function appWithTwoBuckets() {
    const { admin } = service;
    const { name: bucket } = await admin.create('/api/buckets', { name: `bucket-${++buckets}` });
    const app = await newApp(service, admin, {
      buckets: ['default', bucket],
      scopes: ['read', 'write', 'delete'],
    });
    return {
      app,
      kept: await app.upload('kept.txt', 'kept content'),
      lost: await app.upload('lost.txt', 'lost content', { bucket, temporary: true }),
      narrow: () => admin.patch(`/api/apps/${app.app.id}`, { buckets: ['default'] }),
    };
  }

  test('an app neither sees nor detaches the attachments in a bucket that it has lost', async () => {
    const { app, kept, lost, narrow } = await appWithTwoBuckets();
    const [record, list] = ['/api/attachments/order/1', 'order/1/order_delivery'];
    expect(ids(await attach(app, list, [kept, lost]))).toEqual(ids([kept, lost]));
    await narrow();
    expect(ids((await app.get(`/api/attachments/${list}`)).items)).toEqual([kept.id]);
    expect(ids((await app.get(record)).items[0].items)).toEqual([kept.id]);
    expect(ids(await attach(app, list, [lost, kept]))).toEqual([kept.id]);
    expect(await attach(app, list, [])).toEqual([]);
    await app.delete(`/api/attachments/${list}`);
    await app.delete(record);
    expect(ids((await service.admin.get(`/api/attachments/${list}`)).items)).toEqual([lost.id]);
  });

  test('a package and its new archives leave out the files of a lost bucket', async () => {
    const { app, kept, lost, narrow } = await appWithTwoBuckets();
    const { id, requirements } = await app.create('/api/packages', { name: 'Job', requirements: ['Quote'] });
    const path = `/api/packages/${id}`;
    await app.create(`${path}/documents`, { assetId: kept.id });
    const hidden = await app.create(`${path}/documents`, {
      assetId: lost.id,
      requirementId: requirements[0].id,
    });
    await narrow();
    expect((await app.get(path)).documents.map(({ assetId }) => assetId)).toEqual([kept.id]);
    const document = `${path}/documents/${hidden.id}`;
    await problem(app.send('PATCH', document, { requirementId: null }), 404, 'document_not_found');
    await problem(app.send('DELETE', document), 404, 'document_not_found');
    const zip = (await download((await app.create(`${path}/archives`)).url)).toString('latin1');
    expect(zip).toContain('kept content');
    expect(zip).not.toContain('lost');
    expect(zip).toMatch(/"missing": \[\s+"Quote"/);
    await app.delete(path);
    expect((await read(lost)).trashedAt).toBeString();
  });

  test('a record still shows a person the files that an admin put in it', async () => {
    const { admin } = service;
    const member = await service.person({ role: 'member', organisation: admin.organisation });
    const { id } = await member.create('/api/packages', { name: 'Mine' });
    await admin.create(`/api/packages/${id}/documents`, formOf('a.txt', 'from the admin'));
    const [{ asset }] = (await member.get(`/api/packages/${id}`)).documents;
    expect(String(await download(asset.url))).toBe('from the admin');
  });

  test('the public product page has only public images, and none of a private bucket can be added', async () => {
    const { admin, stranger } = service;
    await admin.create('/api/buckets', { name: 'photos', isPublic: null });
    const product = await admin.create('/api/products', { name: 'Mug', published: true });
    const path = `/api/products/${product.id}`;
    const shown = await admin.create(`${path}/images`, formOf('a.jpg', await photo()));
    const withdrawn = await admin.create(
      `${path}/images`,
      formOf('b.jpg', await photo(), { bucket: 'photos' }),
    );
    const page = async () => (await stranger.send('GET', product.url)).text();
    expect(await page()).toContain(withdrawn.url);
    await admin.patch('/api/buckets/photos', { isPublic: false });
    const html = await page();
    expect(html).toContain(shown.url);
    expect(html).not.toContain(withdrawn.url);
    expect(html).not.toContain('signature');
    const { images } = await admin.get(path);
    expect(images.map(({ warnings }) => warnings.map(({ code }) => code))).toEqual([[], ['not_public']]);

    const other = await admin.upload('c.jpg', await photo(), { bucket: 'photos' });
    for (const [method, route, body] of [
      ['POST', `${path}/images`, { assetId: other.id }],
      ['POST', `${path}/images`, formOf('d.jpg', await photo(), { bucket: 'photos' })],
      ['PATCH', `${path}/images/${shown.id}`, { assetId: other.id }],
    ])
      await problem(admin.send(method, route, body), 409, 'bucket_private');
    expect((await admin.get('/api/assets?bucket=photos&recursive=true')).items).toHaveLength(2);
  });

  test('a token without "delete" only trashes the files that it takes out of a record', async () => {
    const { admin } = service;
    const app = await newApp(service, admin, { scopes: ['read', 'write'] });
    const temporary = async () => app.upload('a.jpg', await photo(), { temporary: true });
    const [emptied, displaced, avatar] = [await temporary(), await temporary(), await temporary()];
    await attach(app, 'order/2/order_delivery', [emptied]);
    await attach(app, 'order/2/order_delivery', []);
    await attach(app, 'shop/2/avatar', [displaced]);
    await json(app.send('POST', '/api/attachments/shop/2/avatar', { assetIds: [avatar.id] }));
    const gallery = `/api/products/${(await app.create('/api/products', { name: 'Cup' })).id}/images`;
    const image = await app.create(gallery, formOf('b.jpg', await photo()));
    await app.patch(`${gallery}/${image.id}`, formOf('c.jpg', await photo()));
    for (const { id } of [emptied, displaced, { id: image.assetId }]) {
      expect((await read({ id })).trashedAt).toBeString();
      const restored = await json(admin.send('POST', `/api/assets/${id}/restore`));
      expect(restored).toMatchObject({ isPublic: false, expiresAt: null });
      expect(await statusOf(restored.url)).toBe(200);
    }
    await attach(admin, 'shop/2/avatar', []);
    await problem(admin.send('GET', `/api/assets/${avatar.id}?trashed=true`), 404, 'asset_not_found');
  });

  test('no record publishes a locked file, or makes one private by attaching it', async () => {
    const { admin } = service;
    const locked = await lock(await admin.upload('a.jpg', await photo()));
    await problem(tryAttach(admin, 'shop/3/avatar', [locked]), 423, 'asset_locked');
    const product = await admin.create('/api/products', { name: 'Bowl', published: true });
    const path = `/api/products/${product.id}`;
    await problem(admin.send('POST', `${path}/images`, { assetId: locked.id }), 423, 'asset_locked');
    await admin.patch(path, { published: false });
    await admin.create(`${path}/images`, { assetId: locked.id });
    await admin.patch(path, { published: true });

    const unlocked = await admin.upload('b.txt', 'b');
    await json(admin.send('PUT', '/api/attachment-tags/notes', { visibility: 'unchanged' }));
    await attach(admin, 'shop/3/notes', [locked, unlocked]);
    await json(admin.send('PUT', '/api/attachment-tags/notes', { visibility: 'public' }));
    await eventually(async () => expect((await read(unlocked)).isPublic).toBe(true));
    expect((await read(locked)).isPublic).toBe(false);

    const published = await lock(await admin.upload('c.jpg', await photo(), { isPublic: true }));
    await problem(tryAttach(admin, 'shop/3/order_delivery', [published]), 423, 'asset_locked');
    expect(ids(await attach(admin, 'shop/3/avatar', [published]))).toEqual([published.id]);
  });

  test('uses and refusals name only the records that the caller can open', async () => {
    const { admin } = service;
    const app = await newApp(service, admin, { scopes: ['read', 'write', 'delete'] });
    const { token } = await app.create('/api/tokens', {
      folder: 'users/1',
      scopes: ['read', 'write', 'delete'],
    });
    const { organisation } = admin;
    for (const [who, visible] of [
      [await service.person({ role: 'customer', organisation }), []],
      [bearer(service.url, token), []],
      [await service.person({ role: 'member', organisation }), ['product']],
    ]) {
      const asset = await who.upload('a.jpg', await photo(), { path: 'held/' });
      const [path, assetId] = [`/api/assets/${asset.id}`, asset.id];
      const draft = await admin.create('/api/products', { name: 'Draft' });
      await admin.create(`/api/products/${draft.id}/images`, { assetId });
      await app.create(
        `/api/packages/${(await app.create('/api/packages', { name: 'Secret' })).id}/documents`,
        { assetId },
      );
      await attach(app, `Secret/${assetId}/id_document`, [asset]);
      expect((await admin.get(`${path}/uses`)).items).toHaveLength(3);
      expect((await who.get(`${path}/uses`)).items.map(({ type }) => type)).toEqual(visible);
      const refusals = [
        await problem(who.send('DELETE', path), 409, 'asset_in_use'),
        await problem(who.send('DELETE', '/api/folders?path=held'), 409, 'asset_in_use'),
        await problem(who.send('PATCH', path, { isPublic: true }), 409, 'visibility_conflict'),
        await json(who.send('POST', '/api/assets/bulk', { action: 'trash', ids: [assetId] })),
      ];
      expect(refusals[0].usedBy.map(({ type }) => type)).toEqual(visible);
      expect(refusals[0].detail).toEndWith(
        visible[0] ? '"Draft" and 2 more.' : '3 records that you cannot see.',
      );
      expect(JSON.stringify(refusals)).not.toContain('Secret');
    }
  });
});
