import { expect, test } from 'bun:test';
import { json } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { seedFiles, seedFolders } from '../support/seed.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

async function readAll(person, path) {
  const items = [];
  for (let cursor = ''; cursor !== null; ) {
    const page = await person.get(`${path}&cursor=${encodeURIComponent(cursor)}`);
    items.push(...page.items);
    cursor = page.nextCursor;
  }
  return items;
}

onStacks('browsing the library', (stack) => {
  const service = useService(stack);
  const listPaths = async (person, query) =>
    (await readAll(person, `/api/folders?${query}`)).map(({ path }) => path);

  test('sorts folders naturally across pages, and finds them by words or by name', async () => {
    const person = await service.person();
    for (const path of ['day 10', 'Zoo', 'Été/Day 3', 'day 2', 'Archive', 'Day 2'])
      await person.create('/api/folders', { path });
    expect(await listPaths(person, 'limit=1')).toEqual([
      'Archive/',
      'Day 2/',
      'day 2/',
      'day 10/',
      'Été/',
      'Zoo/',
    ]);
    expect(await listPaths(person, 'limit=3&q=DAY')).toEqual(['Day 2/', 'day 2/', 'Été/Day 3/', 'day 10/']);
    expect(await listPaths(person, 'q=ete')).toEqual(['Été/']);
    expect(await listPaths(person, 'q=day&path=Été')).toEqual(['Été/Day 3/']);
    expect(await listPaths(person, 'name=archive')).toEqual(['Archive/']);
    expect(await listPaths(person, 'name=day 3')).toEqual([]);
    const member = await service.person({ role: 'member', organisation: person.organisation });
    expect(await listPaths(member, 'q=day')).toEqual([]);
  });

  test("sorts more folders than one query reads, and finds a customer's by the customer's name", async () => {
    const person = await service.person();
    const { id } = await person.upload('a.txt', 'a');
    const owner = await service.db.selectFrom('assets').selectAll().where('id', '=', id).executeTakeFirst();
    const paths = Array.from({ length: 1100 }, (_, n) => `${n}/`);
    await seedFolders(
      service.db,
      owner,
      paths.map((path) => ({ path })),
    );
    expect(await listPaths(person, 'limit=200')).toEqual(paths);
    const customer = await service.person({ role: 'customer', organisation: person.organisation });
    await customer.upload('b.txt', 'b');
    expect(await listPaths(person, `q=${customer.actor.name}`)).toEqual([
      `customers/${customer.actor.userId}/`,
    ]);
  });

  test('lists summaries in the order of the full listing, and looks up only what the caller may read', async () => {
    const person = await service.person({ role: 'member' });
    const picture = await person.upload('p.jpg', await photo(), { tags: 'red' });
    const ids = await seedFiles(
      service.db,
      picture,
      Array.from({ length: 450 }, (_, n) => `many/${n}.jpg`),
    );
    const summaries = await readAll(person, '/api/assets/summaries?path=many&sort=date&limit=300');
    expect(summaries.map(({ id }) => id)).toEqual(ids);
    expect(summaries[0]).toEqual({
      id: ids[0],
      folder: 'many/',
      name: '0.jpg',
      mimeType: 'image/jpeg',
      tags: ['red'],
      width: 300,
      height: 200,
    });
    const lookUp = async (caller) =>
      (await json(caller.send('POST', '/api/assets/lookup', { ids: [ids[5], 'nothing', ids[1]] }))).items;
    expect((await lookUp(person)).map(({ name }) => name)).toEqual(['5.jpg', '1.jpg']);
    const colleague = await service.person({ role: 'member', organisation: person.organisation });
    for (const other of [colleague, service.admin]) {
      expect(await lookUp(other)).toEqual([]);
      expect((await other.get('/api/assets/summaries')).items).toEqual([]);
      expect((await other.get('/api/assets/tags')).items).toEqual([]);
    }
  });

  test('suggests the most used tags first, and removes a tag in any spelling', async () => {
    const person = await service.person();
    const first = await person.upload('a.txt', 'a', { tags: 'Café,linen' });
    const second = await person.upload('b.txt', 'b', { tags: 'line art,linen' });
    expect((await person.get('/api/assets/tags?q=lin')).items).toEqual(['linen', 'line art']);
    const ids = [first.id, second.id];
    const untag = (tags) => person.send('POST', '/api/assets/bulk', { action: 'untag', ids, tags });
    expect(await json(untag(['cafe', 'LINE ART']))).toEqual({ done: ids, failed: [] });
    expect((await person.get('/api/assets/tags')).items).toEqual(['linen']);
    expect((await json(untag(undefined), 422)).field).toBe('tags');
  });
});
