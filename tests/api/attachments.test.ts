import { expect, test } from 'bun:test';
import { json, problem, statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const MiB = 2 ** 20;
const ids = (assets) => assets.map(({ id }) => id);

function attacherOf(person) {
  const attempt = (method, address, assets) =>
    person.send(method, `/api/attachments/${address}`, assets && { assetIds: ids(assets) });
  return {
    ...person,
    attempt,
    attach: async (...args) => (await json(attempt(...args))).items,
    detach: (address, assets) => json(attempt('DELETE', address, assets), 204),
    image: async (fields) => person.upload('a.jpg', await photo(), fields),
  };
}

onStacks('attachments', (stack) => {
  const service = useService(stack);
  const newPerson = async (options) => attacherOf(await service.person(options));

  test('keep their order through appending, replacing and removing', async () => {
    const app = await newPerson();
    const [a, b, c] = await Promise.all(['a', 'b', 'c'].map((name) => app.upload(name, name)));
    const address = `order/${encodeURIComponent('2024/№ 7')}/order_delivery`;
    expect(await app.attach('GET', address)).toEqual([]);
    await app.attach('POST', address, [b, a]);
    expect(ids(await app.attach('POST', address, [c, b]))).toEqual(ids([b, a, c]));
    expect(ids(await app.attach('PUT', address, [c, b]))).toEqual(ids([c, b]));
    expect((await problem(app.send('DELETE', `/api/assets/${c.id}`), 409, 'asset_in_use')).detail).toContain(
      'order/2024/№ 7/order_delivery',
    );
    for (const body of [{ ids: [c.id] }, { assetIds: c.id }])
      await problem(app.send('DELETE', `/api/attachments/${address}`, body), 422, 'invalid_field');
    await app.detach(address, [c]);
    expect(ids(await app.attach('GET', address))).toEqual([b.id]);
    await app.detach(address);
    expect([await app.attach('GET', address), (await app.assets()).length]).toEqual([[], 3]);
  });

  test('of a record go in one call, with the files that were uploaded for it', async () => {
    const app = await newPerson();
    const [banner, picked, elsewhere] = [
      await app.image({ temporary: true }),
      await app.image(),
      await app.image({ temporary: true }),
    ];
    await app.attach('PUT', 'service/1/service_banner', [banner]);
    await app.attach('PUT', 'service/1/service_gallery', [picked, elsewhere]);
    await app.attach('PUT', 'service/2/service_gallery', [elsewhere]);
    expect((await app.attach('GET', 'service/1')).map(({ tag }) => tag)).toEqual([
      'service_banner',
      'service_gallery',
    ]);
    await app.detach('service/1');
    expect(await app.assets()).toMatchObject([
      { id: elsewhere.id, isPublic: true },
      { id: picked.id, isPublic: false },
    ]);
    await service.settled();
  });

  test("follow their tag's rules, and a refusal changes nothing", async () => {
    const app = await newPerson();
    const [image, other, text, pdf] = [
      await app.image(),
      await app.image(),
      await app.upload('a.jpg', 'words'),
      await app.upload('a.pdf', '%PDF-1.4'),
    ];
    const heavy = await app.upload('a.jpg', Buffer.concat([await photo(), Buffer.alloc(5 * MiB)]));
    const [avatar] = await app.attach('PUT', 'user/1/avatar', [image]);
    expect([avatar.isPublic, await statusOf(avatar.url)]).toEqual([true, 200]);
    await problem(app.attempt('PUT', 'user/1/avatar', [text]), 415, 'type_not_allowed');
    await problem(app.attempt('PUT', 'user/1/avatar', [pdf]), 415, 'type_not_allowed');
    await problem(app.attempt('PUT', 'user/1/avatar', [heavy]), 413, 'file_too_large');
    await problem(app.attempt('PUT', 'user/1/avatar', [image, other]), 422, 'too_many_files');
    await problem(app.attempt('PUT', 'user/1/constructor', [image]), 422, 'unknown_tag');
    await problem(app.attempt('GET', 'user/a%00b/avatar'), 400, 'invalid_field');
    expect(ids(await app.attach('GET', 'user/1/avatar'))).toEqual([image.id]);
    await app.attach('PUT', 'user/1/id_document', [pdf, heavy]);
  });

  test('that are never public cannot become so by any way', async () => {
    const app = await newPerson();
    const scan = await app.image({ isPublic: true, path: 'scan.jpg' });
    const draft = `/api/products/${(await app.create('/api/products', { name: 'Draft' })).id}`;
    await app.create(`${draft}/images`, { assetId: scan.id });
    await app.attach('PUT', 'user/1/id_document', [scan]);
    for (const attempt of [
      app.send('PATCH', `/api/assets/${scan.id}`, { isPublic: true }),
      app.attempt('PUT', 'user/1/avatar', [scan]),
      app.send('PATCH', draft, { published: true }),
      app.tryUpload('scan.jpg', await photo(), { overwrite: true, isPublic: true }),
    ]) {
      await problem(attempt, 409, 'visibility_conflict');
    }
    expect(await statusOf(scan.url)).toBe(404);
    const [avatar] = await app.attach('PUT', 'user/1/avatar', [await app.image()]);
    await problem(app.attempt('PUT', 'user/2/id_document', [avatar]), 409, 'visibility_conflict');
  });

  test('lose nothing in a race, and a one-file tag ends with one', async () => {
    const app = await newPerson();
    const [many, avatars] = await Promise.all(
      [{}, { temporary: true }].map((fields) =>
        Promise.all(Array.from({ length: 8 }, () => app.image(fields))),
      ),
    );
    await Promise.all([
      ...many.map((file) => app.attach('POST', 'service/1/service_gallery', [file])),
      ...avatars.map((file) => app.attach('POST', 'user/1/avatar', [file])),
    ]);
    expect(ids(await app.attach('GET', 'service/1/service_gallery')).sort()).toEqual(ids(many).sort());
    const kept = await app.attach('GET', 'user/1/avatar');
    expect(kept).toHaveLength(1);
    expect(ids(await app.assets()).sort()).toEqual(ids([...many, ...kept]).sort());
  });

  test("are their owner's: nobody else reads or changes them, or attaches the files", async () => {
    const admin = await newPerson();
    const [owner, other] = await Promise.all(
      [1, 2].map(() => newPerson({ role: 'member', organisation: admin.organisation })),
    );
    const [file, theirs] = [await owner.image(), await other.image()];
    const address = 'chat/1/chat_attachment';
    await owner.attach('PUT', address, [file]);
    await problem(other.attempt('PUT', 'chat/2/chat_attachment', [file]), 404, 'asset_not_found');
    for (const call of [
      ['PUT', address, []],
      ['POST', address, [theirs]],
      ['DELETE', address],
      ['DELETE', 'chat/1'],
      ['PUT', `user/${owner.actor.userId}/avatar`, [theirs]],
    ]) {
      await problem(other.attempt(...call), 403, 'attachments_of_another');
    }
    const outsider = attacherOf(service.admin);
    await outsider.detach('chat/1');
    expect([await other.attach('GET', address), await outsider.attach('GET', address)]).toEqual([[], []]);
    expect(ids(await admin.attach('GET', address))).toEqual([file.id]);
  });

  test('keep a temporary upload, which otherwise expires after 24 hours', async () => {
    const app = await newPerson();
    const [kept, left] = [await app.image({ temporary: true }), await app.image({ temporary: true })];
    expect(Date.parse(left.expiresAt) - Date.parse(left.createdAt)).toBe(86_400_000);
    expect((await app.attach('PUT', 'user/1/avatar', [kept]))[0].expiresAt).toBeNull();
    await service.app.maintenance.sweep(0);
    expect(await app.assets()).toHaveLength(2);
    await service.db
      .updateTable('assets')
      .set({ expiresAt: new Date() })
      .where('expiresAt', 'is not', null)
      .execute();
    await problem(app.attempt('PUT', 'user/2/avatar', [left]), 404, 'asset_not_found');
    await service.app.maintenance.sweep(900);
    expect(ids(await app.assets())).toEqual([kept.id]);
    await service.settled();
  });

  test('have tags that only an admin can add, change and reset', async () => {
    const admin = await newPerson();
    const member = await newPerson({ role: 'member', organisation: admin.organisation });
    const save = (person, name, rules) => person.send('PUT', `/api/attachment-tags/${name}`, rules);
    await problem(save(member, 'invoice', {}), 403, 'admin_only');
    await problem(save(admin, 'invoice', { types: ['pdf'] }), 422, 'invalid_field');
    await json(save(admin, 'invoice', { multiple: false, types: ['text/csv'], maxSize: 5 }));
    await problem(
      member.attempt('PUT', 'order/1/invoice', [await member.upload('a.csv', 'a,b,c,d')]),
      413,
      'file_too_large',
    );
    await member.attach('PUT', 'order/1/invoice', [await member.upload('a.csv', 'a,b')]);
    await problem(admin.send('DELETE', '/api/attachment-tags/invoice'), 409, 'tag_in_use');
    await problem(attacherOf(service.admin).attempt('GET', 'order/1/invoice'), 422, 'unknown_tag');

    const [avatar] = await member.attach('PUT', 'user/1/avatar', [await member.image({ isPublic: true })]);
    expect(await json(save(admin, 'avatar', { visibility: 'never_public' }))).toMatchObject({
      maxSize: 5 * MiB,
      source: 'changed',
    });
    await eventually(async () => expect(await statusOf(avatar.url)).toBe(404));
    await admin.delete('/api/attachment-tags/avatar');
    await eventually(async () => expect(await statusOf(avatar.url)).toBe(200));
  });
});
