import { expect, test } from 'bun:test';
import { json, problem } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { seedFiles, seedFolders } from '../support/seed.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

onStacks('lists that are too long for one batch', (stack) => {
  const service = useService(stack);

  test('a filter finds its few files in a large folder, in every order', async () => {
    const admin = await service.person();
    // SQLite reads 2,001 files at a time, so these lie on both sides of a boundary in either direction.
    const wanted = [0, 98, 99, 2000, 2001, 2099];
    const files = Array.from({ length: 2100 }, (_, n) => ({
      path: `big/${10_000 + n}`,
      size: Math.floor(n / 2),
      mimeType: wanted.includes(n) ? 'video/mp4' : 'text/plain',
    }));
    const ids = await seedFiles(service.db, await admin.upload('template', 'a'), files);
    for (const sort of ['date', 'name', 'size', '-date', '-name', '-size']) {
      const list = (more = '') => admin.get(`/api/assets?path=big&type=video&limit=4&sort=${sort}${more}`);
      const first = await list();
      const second = await list(`&cursor=${first.nextCursor}`);
      const expected = (sort.startsWith('-') ? wanted.toReversed() : wanted).map((n) => ids[n]);
      expect(
        [...first.items, ...second.items].map(({ id }) => id),
        sort,
      ).toEqual(expected);
      expect(second.nextCursor).toBeNull();
    }
  });

  test('a bucket loses its many empty folders only when it can be deleted', async () => {
    const admin = await service.person();
    const { id: bucketId } = await admin.create('/api/buckets', { name: 'old' });
    const paths = Array.from({ length: 300 }, (_, n) => ({ path: `${n}/` }));
    await seedFolders(service.db, { ...admin.actor, ownerId: admin.actor.userId, bucketId }, paths);
    const folders = () =>
      service.db.selectFrom('folders').select('path').where('bucketId', '=', bucketId).execute();
    const file = await admin.upload('a.txt', 'a', { bucket: 'old' });
    await admin.delete(`/api/assets/${file.id}`);
    await problem(admin.send('DELETE', '/api/buckets/old'), 409, 'bucket_not_empty');
    expect(await folders()).toHaveLength(300);
    await admin.purge(file);
    expect((await admin.send('DELETE', '/api/buckets/old')).ok).toBe(true);
    expect(await folders()).toEqual([]);
  });

  test('attaching many files changes the visibility of all before the response, or of none', async () => {
    const admin = await service.person();
    const template = await admin.upload('a.jpg', await photo());
    const seed = (folder, columns) =>
      seedFiles(
        service.db,
        template,
        Array.from({ length: 25 }, (_, n) => ({ path: `${folder}/${n}.jpg`, ...columns })),
      );
    const attach = (list, assetIds) => admin.send('PUT', `/api/attachments/article/${list}`, { assetIds });
    const states = ({ items }) => items.map(({ isPublic, expiresAt }) => [isPublic, expiresAt]);

    const chosen = await seed('chosen', { isPublic: true });
    expect(states(await json(attach('1/order_delivery', chosen)))).toEqual(Array(25).fill([false, null]));

    const temporary = await seed('temporary', { expiresAt: new Date(Date.now() + 3_600_000) });
    await problem(attach('1/service_gallery', [...temporary, chosen[24]]), 409, 'visibility_conflict');
    expect(await admin.get(`/api/assets/${temporary[0]}`)).toMatchObject({
      isPublic: false,
      expiresAt: expect.any(String),
    });
    expect(states(await json(attach('1/service_gallery', temporary)))).toEqual(Array(25).fill([true, null]));
  });
});
