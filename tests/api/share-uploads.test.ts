import { expect, test } from 'bun:test';
import { formOf, json, problem } from '../support/client.ts';
import { useService } from '../support/service.ts';
import { visitorOf } from '../support/shares.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks("an upload through a folder's link", (stack) => {
  const service = useService(stack);

  async function newLink(upload, options) {
    const owner = await service.person();
    const existing = await owner.upload('a.txt', 'first', { path: 'in/' });
    const link = await owner.create('/api/shares', { folder: 'in', upload, ...options });
    const paths = async () => (await owner.assets()).map(({ path }) => path).sort();
    return { owner, existing, link, paths, visitor: visitorOf(link) };
  }

  test('becomes a private file in the folder, whatever it asks for, and overwrites nothing', async () => {
    const { owner, visitor, paths } = await newLink({});
    const form = formOf('../a.txt', 'second', { overwrite: true, isPublic: true, path: 'out/' });
    expect(await json(visitor.send('POST', '/uploads', form), 201)).toEqual({ name: 'a.txt', size: 6 });
    expect(await paths()).toEqual(['in/a (1).txt', 'in/a.txt']);
    expect((await owner.assets())[0]).toMatchObject({ isPublic: false, ownerId: owner.actor.userId });
    expect((await owner.get('/api/audit')).items[0].actor.name).toStartWith('A visitor');
  });

  test("keeps to the link's size and type and to the creator's plan, and a refusal is not counted", async () => {
    const { owner, visitor } = await newLink({ maxSize: 20, allowedTypes: ['text/*'] });
    const unannounced = new Blob(['a'.repeat(21)]).stream().pipeThrough(new TransformStream());
    for (const body of ['a'.repeat(21), unannounced])
      await problem(visitor.upload('b.txt', body), 413, 'file_too_large');
    await problem(visitor.upload('b.txt', '%PDF-1.4 '), 415, 'type_not_allowed');
    await owner.create('/api/plans', { name: 'small', quota: 10 });
    await owner.patch(`/api/users/${owner.email}`, { plan: 'small' });
    await problem(visitor.upload('b.txt', 'a'.repeat(10)), 413, 'quota_exceeded');
    expect((await visitor.page()).upload).toEqual({ filesLeft: 1000, maxSize: 20, allowedTypes: ['text/*'] });
  });

  test('takes no more files than its limit when they race', async () => {
    const { visitor, paths } = await newLink({ maxFiles: 2 });
    const responses = await Promise.all(
      [1, 2, 3, 4, 5].map((number) => visitor.upload('b.txt', `${number}`)),
    );
    expect(responses.map(({ status }) => status).sort()).toEqual([201, 201, 410, 410, 410]);
    expect(await paths()).toHaveLength(3);
    await service.settled();
  });

  test('is not stored if the link is revoked while it is being sent', async () => {
    const { owner, link, visitor, paths } = await newLink({});
    const { readable, writable } = new TransformStream();
    const writer = writable.getWriter();
    const sending = visitor.upload('b.txt', readable);
    await writer.write(Buffer.from('begun'));
    await eventually(async () =>
      expect(
        await service.db.selectFrom('blobLocations').select('key').where('state', '=', 'pending').execute(),
      ).toHaveLength(1),
    );
    await owner.delete(`/api/shares/${link.id}`);
    await writer.close();
    await problem(sending, 404, 'share_not_found');
    expect(await paths()).toEqual(['in/a.txt']);
  });

  test('needs a link that accepts uploads, and its password', async () => {
    await problem((await newLink()).visitor.upload('b.txt', 'b'), 403, 'share_takes_no_uploads');
    await problem((await newLink({}, { password: 'x' })).visitor.upload('b.txt', 'b'), 403, 'share_locked');
  });

  test('can hide all that is in the folder', async () => {
    const { visitor, existing } = await newLink({ hidesFiles: true });
    await json(visitor.upload('b.txt', 'b'), 201);
    expect(await (await visitor.send('GET', `?file=${existing.id}`)).text()).not.toContain('.txt');
    for (const path of ['/zip', `/files/${existing.id}/download`, `/files/${existing.id}/view`])
      expect(await visitor.status(path)).toBe(404);
    expect((await visitor.send('POST')).status).toBe(404);
  });
});
