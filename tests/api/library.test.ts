import { expect, test } from 'bun:test';
import { download, json, problem, statusOf } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const at = (asset, rest = '') => `/api/assets/${asset.id}${rest}`;

onStacks('the library', (stack) => {
  const service = useService(stack);

  async function newPerson(options) {
    const person = await service.person(options);
    return {
      ...person,
      put: (path, content = path, fields = {}) => person.upload('file', content, { path, ...fields }),
      post: (path, body) => json(person.send('POST', path, body)),
      paths: async (query = '') => (await person.get(`/api/assets?${query}`)).items.map(({ path }) => path),
      folders: async (path = '') =>
        (await person.get(`/api/folders?path=${encodeURIComponent(path)}`)).items.map(
          ({ name, files, size }) => `${name} ${files} ${size}`,
        ),
      content: async (asset) => (await person.send('GET', at(asset, '/content'))).text(),
    };
  }

  test('has folders with sizes, which move without breaking a URL', async () => {
    const me = await newPerson();
    const deep = await me.put('📷 a/b/c.txt', '123', { isPublic: true });
    await Promise.all([
      me.put('📷 a/d.txt', '12'),
      me.put('📷 A/e.txt', '1'),
      me.put('📷 a2/f.txt', '1'),
      me.put('x/y/d.txt', '1234'),
    ]);
    await me.create('/api/folders', { path: '📷 a/empty' });
    expect([
      await me.folders('📷 a'),
      await me.paths(`path=${encodeURIComponent('📷 a')}`),
      await me.paths('path='),
    ]).toEqual([['b 1 3', 'empty 0 0'], ['📷 a/d.txt'], []]);
    const move = (to) => me.send('POST', '/api/folders/move', { path: '📷 a', to });
    await problem(move('📷 a/b/inside'), 422, 'invalid_field');
    await problem(move('x/y'), 409, 'path_taken');
    expect(await json(move('x/new'))).toMatchObject({ path: 'x/new/', files: 2, size: 5 });
    expect([(await me.folders()).sort(), await me.folders('x'), await me.folders('x/new')]).toEqual([
      ['x 3 9', '📷 A 1 1', '📷 a2 1 1'],
      ['new 2 5', 'y 1 4'],
      ['b 1 3', 'empty 0 0'],
    ]);
    expect([(await me.get('/api/files/stat?path=x/new/b/c.txt')).id, await statusOf(deep.url)]).toEqual([
      deep.id,
      200,
    ]);
    await problem(me.send('GET', '/api/files/stat?path=x/new'), 404, 'asset_not_found');
    await problem(move('z'), 404, 'folder_not_found');

    await me.delete('/api/folders?path=x/new');
    expect([await me.folders('x'), await statusOf(deep.url)]).toEqual([['y 1 4'], 404]);
    await me.post('/api/folders/restore', { path: 'x/new' });
    expect([await me.folders('x'), await statusOf(deep.url)]).toEqual([['new 2 5', 'y 1 4'], 200]);
  });

  test("keeps a member's folders and changes to their own files", async () => {
    const admin = await newPerson();
    const member = await newPerson({ role: 'member', organisation: admin.organisation });
    await Promise.all([
      admin.put('team/a.txt', '123'),
      admin.put('secret/a.txt', '1'),
      member.put('team/b.txt', '1'),
    ]);
    expect([await member.folders(), await admin.folders(), await member.paths('q=txt')]).toEqual([
      ['team 1 1'],
      ['secret 1 1', 'team 2 4'],
      ['team/b.txt'],
    ]);
    await problem(member.send('DELETE', '/api/folders?path=secret'), 404, 'folder_not_found');
    await problem(member.send('GET', '/api/files/stat?path=team/a.txt'), 404, 'asset_not_found');
    await member.delete('/api/folders?path=team');
    expect(await admin.paths('path=team')).toEqual(['team/a.txt']);
  });

  test('keeps its totals true while uploads race with folder moves', async () => {
    const me = await newPerson();
    await me.put('a/first', '1');
    // Each of three callers uploads five files, and starts its move at another point among them.
    const callers = ['b', 'c', 'd'].map(async (to, caller) => {
      for (let n = 0; n < 5; n++)
        await Promise.all([
          n === caller * 2 && me.send('POST', '/api/folders/move', { path: 'a', to }),
          me.put(`a/sub/${to}${n}`, '1'),
        ]);
    });
    await Promise.all(callers);
    const counted = [...Map.groupBy(await me.paths(), (path) => path[0])].map(
      ([name, files]) => `${name} ${files.length} ${files.length}`,
    );
    expect(await me.folders()).toEqual(counted.sort());
  });

  test('copies without copying bytes, moves, and reads content', async () => {
    const me = await newPerson();
    const asset = await me.put('a.txt', '0123456789', { isPublic: true });
    const before = await service.settled();
    const copy = await me.create(at(asset, '/copy'), { path: 'copies/' });
    expect([copy.path, copy.isPublic, await service.settled()]).toEqual(['copies/a.txt', false, before]);
    expect((await me.create(at(asset, '/copy'))).path).toBe('a (1).txt');
    await problem(me.send('POST', at(asset, '/copy'), { path: 'a.exe' }), 415, 'extension_blocked');
    expect((await me.post(at(asset, '/move'), { path: 'b/c.txt' })).url).toBe(asset.url);
    await me.purge(asset);
    expect(await me.content(copy)).toBe('0123456789');
    expect(await (await me.send('GET', at(copy, '/content'), undefined, { range: 'bytes=2-3' })).text()).toBe(
      '23',
    );
  });

  test('appends and prepends, and racing calls land or are told', async () => {
    const me = await newPerson();
    const asset = await me.put('log.csv', 'b');
    await me.post(at(asset, '/prepend'), 'a');
    for (const _ of [1, 2])
      await json(me.send('POST', at(asset, '/append'), 'c', { 'idempotency-key': 'once' }));
    expect(await me.get(at(asset))).toMatchObject({ size: 3, version: 3, mimeType: 'text/csv' });
    const statuses = await Promise.all(
      [...'123456'].map(async (digit) => (await me.send('POST', at(asset, '/append'), digit)).status),
    );
    expect(statuses.filter((status) => status !== 409)).toContain(200);
    expect(statuses.filter((status) => status !== 409 && status !== 200)).toEqual([]);
    expect([...(await me.content(asset))].sort().join('')).toBe(
      `${[...'123456'].filter((_, n) => statuses[n] === 200).join('')}abc`,
    );
  });

  test('replaces content, keeping the id, the uses and earlier versions', async () => {
    const me = await newPerson();
    const before = await service.settled();
    const bytes = await photo();
    const first = await me.put('a.jpg', bytes, { isPublic: true });
    const product = await me.create('/api/products', { name: 'Mug' });
    await me.create(`/api/products/${product.id}/images`, { assetId: first.id });
    const second = await json(me.send('PUT', at(first, '/content'), await photo(100, 100)));
    await problem(me.send('PUT', at(first, '/content'), 'words'), 415, 'not_an_image');
    expect([
      second.id,
      await statusOf(first.variants.xs.url),
      await shapeOf(await download(second.variants.xs.url)),
    ]).toEqual([first.id, 404, 'webp 100x100']);
    expect((await me.get(at(first, '/uses'))).items).toMatchObject([{ type: 'product', name: 'Mug' }]);
    const [version] = (await me.get(at(first, '/versions'))).items;
    expect([await download(version.url), await statusOf(version.url.split('?')[0])]).toEqual([bytes, 404]);
    expect(
      await shapeOf(await download((await me.post(at(first, `/versions/${version.id}/restore`))).url)),
    ).toBe('webp 300x200');

    await service.db
      .updateTable('assetVersions')
      .set({ replacedAt: new Date(0) })
      .where('assetId', '=', first.id)
      .execute();
    await service.app.maintenance.sweep(900);
    expect((await me.get(at(first, '/versions'))).items).toEqual([]);
    const text = await me.put('a.txt');
    for (let n = 0; n < 22; n++) await me.send('PUT', at(text, '/content'), `${n}`);
    expect((await me.get(at(text, '/versions'))).items).toHaveLength(20);
    await me.delete(`/api/products/${product.id}`);
    await Promise.all([first, text].map(me.purge));
    expect(await service.settled()).toEqual(before);
  });

  test('trashes, restores beside a newcomer, and purges after 30 days', async () => {
    const me = await newPerson();
    const asset = await me.put('d/a.txt', 'old', { isPublic: true });
    await me.delete(at(asset));
    expect([
      await statusOf(asset.url),
      await me.paths(),
      await me.paths('q=a'),
      await me.paths('trashed=true'),
      await me.folders(),
    ]).toEqual([404, [], [], ['d/a.txt'], ['d 0 0']]);
    await problem(me.send('GET', at(asset)), 404, 'asset_not_found');
    await problem(
      me.send('PUT', '/api/attachments/a/1/order_delivery', { assetIds: [asset.id] }),
      404,
      'asset_not_found',
    );
    const newcomer = await me.put('d/a.txt', 'new');
    expect([newcomer.path, (await me.post(at(asset, '/restore'))).path, await statusOf(asset.url)]).toEqual([
      'd/a.txt',
      'd/a (1).txt',
      200,
    ]);

    for (const doomed of [asset, newcomer]) await me.delete(at(doomed));
    const { trashedAt, expiresAt } = await me.get(at(asset, '?trashed=true'));
    expect(Math.round((Date.parse(expiresAt) - Date.parse(trashedAt)) / 86_400_000)).toBe(30);
    await service.db
      .updateTable('assets')
      .set({ expiresAt: new Date(0) })
      .where('id', '=', asset.id)
      .execute();
    await service.app.maintenance.sweep(0);
    expect(await me.paths('trashed=true')).toEqual(['d/a.txt']);
    await me.delete('/api/trash');
    expect(await me.paths('trashed=true')).toEqual([]);
  });

  test('refuses every change to a locked file, also through its folder, and keeps a folder with a used file', async () => {
    const me = await newPerson();
    const asset = await me.put('a/b/c.txt', 'x');
    await me.post(at(asset, '/lock'));
    for (const call of [
      ['DELETE', at(asset)],
      ['DELETE', at(asset, '?permanent=true')],
      ['PATCH', at(asset), { title: 't' }],
      ['POST', at(asset, '/move'), { path: 'd' }],
      ['POST', at(asset, '/append'), 'x'],
      ['PUT', at(asset, '/content'), 'x'],
      ['POST', '/api/uploads?filename=c.txt&path=a/b/&overwrite=true', 'y'],
      ['DELETE', '/api/folders?path=a'],
      ['POST', '/api/folders/move', { path: 'a', to: 'z' }],
    ]) {
      await problem(me.send(...call), 423, 'asset_locked');
    }
    await me.post(at(asset, '/unlock'));
    await json(me.send('PUT', '/api/attachments/a/1/order_delivery', { assetIds: [asset.id] }));
    await problem(me.send('DELETE', '/api/folders?path=a'), 409, 'asset_in_use');
  });

  test('finds words and their beginnings, whatever their case, accents or script', async () => {
    const me = await newPerson();
    const names = [
      'Crème Brûlée.txt',
      'summerSale2024.txt',
      '北京旅行の写真.txt',
      'Straße_Łódź.txt',
      'Москва.txt',
      'plain.txt',
    ];
    const assets = [];
    for (const name of names) assets.push(await me.put(name));
    await me.patch(at(assets[5]), {
      title: 'Harbour',
      alt: 'A red boat',
      tags: ['Été 2024', 'ete 2024'],
      customMetadata: { camelCase: { snake_case: [1] } },
    });
    const expected = {
      'CREME bru': [0],
      rème: [],
      sale: [1],
      2024: [5, 1],
      旅行: [2],
      写: [2],
      京旅行の: [2],
      行旅: [],
      'strasse lodz': [3],
      моск: [4],
      'boat harb': [5],
      '"*\' OR': [],
      '%': [],
    };
    for (const [q, found] of Object.entries(expected))
      expect(await me.paths(`q=${encodeURIComponent(q)}`), q).toEqual(found.map((n) => names[n]));
    expect([await me.paths('tag=ETE+2024'), await me.paths('tag=ete')]).toEqual([['plain.txt'], []]);
    expect(await me.patch(at(assets[5]), { path: 'renamed.txt' })).toMatchObject({
      tags: ['Été 2024'],
      customMetadata: { camelCase: { snake_case: [1] } },
    });
    expect([await me.paths('q=plain'), await me.paths('q=renam')]).toEqual([[], ['renamed.txt']]);
    await problem(me.send('PATCH', at(assets[5]), { customMetadata: { a: '\0' } }), 422, 'invalid_field');
  });

  test('filters, and pages in every order with or without words', async () => {
    const me = await newPerson();
    for (const [name, content] of [
      ['x10.txt', '1'],
      ['X2.txt', '333'],
      ['x1.csv', '22'],
      ['ẋ3.jpg', await photo()],
    ])
      await me.put(name, content);
    const orders = {
      '': [3, 2, 1, 0],
      date: [0, 1, 2, 3],
      name: [2, 1, 3, 0],
      '-name': [0, 3, 1, 2],
      size: [0, 2, 1, 3],
      '-size': [3, 1, 2, 0],
    };
    const all = await me.paths('sort=date');
    for (const [sort, order] of Object.entries(orders)) {
      for (const scope of ['path=', 'q=x']) {
        const seen = [];
        for (let cursor = ''; cursor !== null; ) {
          const page = await me.get(`/api/assets?${scope}&sort=${sort}&limit=1&cursor=${cursor}`);
          seen.push(...page.items.map(({ path }) => path));
          cursor = page.nextCursor;
        }
        expect(seen, `${scope} ${sort}`).toEqual(order.map((n) => all[n]));
      }
    }
    const today = (await me.assets())[0].createdAt.slice(0, 10);
    const counts = [
      'type=image',
      'type=text/csv',
      'type=document',
      `to=${today}`,
      'to=2020-01-01',
      'from=2999-01-01',
      `owner=${me.actor.userId}`,
      `owner=${crypto.randomUUID()}`,
    ];
    expect(await Promise.all(counts.map(async (query) => (await me.paths(query)).length))).toEqual([
      1, 1, 3, 4, 0, 0, 4, 0,
    ]);
    for (const query of ['type=thing', 'from=yesterday', 'sort=colour', 'owner=me'])
      await problem(me.send('GET', `/api/assets?${query}`), 400, 'invalid_field');
  });

  test('shares by links that expire, take a password, run out, and are revoked one by one', async () => {
    const me = await newPerson();
    const asset = await me.put('contract.txt', 'terms');
    const share = (options) => me.create(at(asset, '/shares'), options);
    const [open, guarded, brief] = [
      await share({}),
      await share({ password: 'sésame', maxDownloads: 2 }),
      await share({ expires: 1 }),
    ];
    const take = ({ url }, password = '') =>
      service.stranger.send('POST', url, new URLSearchParams({ password }));
    expect(await (await take(open)).text()).toBe('terms');
    expect(await (await fetch(guarded.url)).text()).not.toContain('contract');
    expect((await take(guarded, 'wrong')).status).toBe(303);
    expect(
      (await Promise.all([1, 2, 3, 4].map(() => take(guarded, 'sésame')))).map(({ status }) => status).sort(),
    ).toEqual([200, 200, 410, 410]);
    await eventually(async () => expect((await take(brief)).status).toBe(410));
    const other = await share({});
    await problem(service.admin.send('DELETE', at(asset, `/shares/${open.id}`)), 404, 'asset_not_found');
    await me.delete(at(asset, `/shares/${open.id}`));
    expect([(await take(open)).status, (await take(other)).status]).toEqual([404, 200]);
    await me.delete(at(asset));
    expect((await take(other)).status).toBe(404);
  });

  test('counts downloads in a batch, and not thumbnails or later ranges', async () => {
    const me = await newPerson();
    const asset = await me.put('a.jpg', await photo());
    await Promise.all(
      [asset.url, asset.url, asset.original.url, asset.variants.xs.url].map((url) => download(url)),
    );
    await fetch(asset.url, { headers: { range: 'bytes=5-' } });
    await eventually(async () =>
      expect(await me.get(at(asset))).toMatchObject({
        downloadCount: 3,
        updatedAt: asset.updatedAt,
        lastAccessedAt: expect.any(String),
      }),
    );
  });
});
