import { expect, test } from 'bun:test';
import sharp from 'sharp';
import { createClient } from '../../src/client/index.ts';
import { bearer, newApp } from '../support/apps.ts';
import { json, problem } from '../support/client.ts';
import { quarters } from '../support/images.ts';
import { lacks } from '../support/needs.ts';
import { seedFiles } from '../support/seed.ts';
import { useService } from '../support/service.ts';
import { cookiesFrom, visitorOf } from '../support/shares.ts';
import { onStacks } from '../support/stacks.ts';
import { unzip } from '../support/unzip.ts';

const locatedPhoto = () =>
  quarters(60, 40)
    .withExif({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } })
    .jpeg()
    .toBuffer();
const names = async (visitor, query) => (await visitor.page(query)).listing.files.map(({ name }) => name);
const at = ({ id }, name = 'download') => `/files/${id}/${name}`;

onStacks('a link to a folder or a selection', (stack) => {
  const service = useService(stack);
  const put = (path, bytes = path, who = service.admin) =>
    who.upload(path.split('/').at(-1), bytes, { path });
  const share = (request, who = service.admin) => who.create('/api/shares', request);
  const move = (path, to) => json(service.admin.send('POST', '/api/folders/move', { path, to }));

  test('pages through folders and files in order, and steps through them in the viewer', async () => {
    const first = await put('many/0.txt');
    const numbers = Array.from({ length: 120 }, (_, index) => index + 1);
    await seedFiles(
      service.db,
      first,
      numbers.flatMap((number) => [`many/${number}.txt`, `many/sub ${number}/a.txt`]),
    );
    const visitor = visitorOf(await share({ folder: 'many' }));
    const [folders, files] = [[], []];
    for (let cursor = ''; cursor !== null; ) {
      const { listing } = await visitor.page(`?cursor=${cursor}`);
      folders.push(...listing.folders);
      files.push(...listing.files);
      cursor = listing.nextCursor;
    }
    expect(folders.sort()).toEqual(numbers.map((number) => `sub ${number}/`).sort());
    expect(files.map(({ name }) => name)).toEqual([0, ...numbers].map((number) => `${number}.txt`));
    expect((await visitor.page(`?file=${files[100].id}`)).view).toMatchObject({
      previousId: files[99].id,
      nextId: files[101].id,
    });
    expect(await names(visitor, '?folder=sub 7')).toEqual(['a.txt']);
    expect([
      await visitor.status('?cursor=x'),
      await visitor.status('?folder=..'),
      await visitor.status('?folder=none'),
    ]).toEqual([400, 422, 404]);
  });

  test('shows nothing that is trashed, quarantined, temporary or outside the folder', async () => {
    const { admin, db } = service;
    const [kept, trashed, moved, infected, beside] = await Promise.all(
      ['shown/a.txt', 'shown/b.txt', 'shown/c.txt', 'shown/d.txt', 'shown too/e.txt'].map((path) =>
        put(path),
      ),
    );
    const temporary = await admin.upload('f.txt', 'f', { path: 'shown/', temporary: true });
    const folder = visitorOf(await share({ folder: 'shown' }));
    const selection = visitorOf(await share({ ids: [kept, trashed, moved, infected].map(({ id }) => id) }));
    await admin.delete(`/api/assets/${trashed.id}`);
    await admin.patch(`/api/assets/${moved.id}`, { path: 'elsewhere/' });
    await db
      .updateTable('blobs')
      .set({ verdict: 'infected', finding: 'Test' })
      .where('sha256', '=', infected.original.sha256)
      .execute();
    expect([await names(folder), await names(selection)]).toEqual([['a.txt'], ['a.txt', 'c.txt']]);
    for (const file of [trashed, moved, infected, beside, temporary])
      for (const path of [at(file), at(file, 'view'), `?file=${file.id}`])
        expect(await folder.status(path)).toBe(404);
    expect(await selection.status(at(beside))).toBe(404);
  });

  test('gives a GPS position only if the originals are shared', async () => {
    const bytes = await locatedPhoto();
    const image = await put('located/a.jpg', bytes);
    const get = async (link, name) =>
      Buffer.from(await (await visitorOf(link).send('GET', at(image, name))).bytes());
    const copies = await share({ folder: 'located' });
    for (const name of ['sm', 'view', 'download']) {
      const { format, exif } = await sharp(await get(copies, name)).metadata();
      expect([format, exif]).toEqual(['webp', undefined]);
    }
    expect(await visitorOf(copies).status(at(image, 'original'))).toBe(404);
    expect(await get(await share({ folder: 'located', original: true }))).toEqual(bytes);
  });

  test('gives a copy of an image whose own URL serves its bytes, as that of a RAW file does', async () => {
    const redPixel =
      '424d3a0000000000000036000000280000000100000001000000010018000000000004000000000000000000000000000000000000000000ff00';
    const image = await put('bitmap/a.bmp', Buffer.from(redPixel, 'hex'));
    const visitor = visitorOf(await share({ folder: 'bitmap' }));
    expect(image.mimeType).toBe('image/bmp');
    for (const name of ['view', 'download'])
      expect((await visitor.send('GET', at(image, name))).headers.get('content-type')).toBe('image/webp');
  });

  test.skipIf(lacks('unzip'))('streams a ZIP with its folders, which counts as one download', async () => {
    await Promise.all([
      put('zip/a.jpg', await locatedPhoto()),
      put('zip/a.webp', 'text'),
      put('zip/in: side/b.txt', 'b'),
    ]);
    const visitor = visitorOf(await share({ folder: 'zip', maxDownloads: 2 }));
    expect((await visitor.send('HEAD', '/zip')).status).toBe(200);
    const all = await unzip(await (await visitor.send('POST')).bytes());
    expect([...all.keys()].sort()).toEqual(['a (2).webp', 'a.webp', 'in_ side/b.txt']);
    expect((await sharp(all.get('a.webp')).metadata()).format).toBe('webp');
    const inner = await unzip(await (await visitor.send('GET', '/zip?folder=in: side')).bytes());
    expect([...inner]).toEqual([['b.txt', new TextEncoder().encode('b')]]);
    expect(await visitor.status('/zip')).toBe(410);
  });

  test('asks for its password before any name or preview, and throttles guesses', async () => {
    const image = await put('guarded/secret.jpg', await locatedPhoto());
    const [link, other] = [
      await share({ folder: 'guarded', password: 'sésame' }),
      await share({ folder: 'guarded', password: 'x' }),
    ];
    const unlock = (password) => visitorOf(link).send('POST', '/unlock', new URLSearchParams({ password }));
    const statuses = (visitor) => Promise.all([at(image, 'sm'), at(image), '/zip'].map(visitor.status));
    expect(await (await visitorOf(link).send('GET', `?file=${image.id}`)).text()).not.toMatch(
      /secret|guarded/,
    );
    expect(await statuses(visitorOf(link, cookiesFrom(await unlock('wrong'))))).toEqual([403, 403, 403]);
    const cookies = cookiesFrom(await unlock('sésame'));
    expect(await statuses(visitorOf(link, cookies))).toEqual([200, 200, 200]);
    expect(await statuses(visitorOf(other, cookies))).toEqual([403, 403, 403]);
    for (let guess = 1; guess < 20; guess++) await unlock('');
    expect((await unlock('sésame')).status).toBe(429);
  });

  test('ends its previews when it expires, is revoked or is used up', async () => {
    const image = await put('ending/a.jpg', await locatedPhoto());
    const expire = ({ id }) =>
      service.db.updateTable('shares').set({ expiresAt: new Date() }).where('id', '=', id).execute();
    for (const [end, status] of [
      [expire, 410],
      [({ id }) => service.admin.delete(`/api/shares/${id}`), 404],
      [(link) => visitorOf(link).status(at(image)), 410],
    ])
      for (const link of [
        await share({ folder: 'ending', maxDownloads: 1 }),
        await service.admin.create(`/api/assets/${image.id}/shares`, { maxDownloads: 1 }),
      ]) {
        const visitor = visitorOf(link);
        expect(await (await visitor.send('GET')).text()).toMatch(
          new RegExp(`<img src="/s/[^"]+${at(image, '(sm|md)')}"`),
        );
        expect((await visitor.send('GET', at(image, 'md'))).headers.get('cache-control')).toBe(
          'private, no-cache',
        );
        expect(await visitor.status(at(image, 'view'))).toBe(404);
        await end(link);
        for (const path of ['', at(image, 'md'), at(image)]) expect(await visitor.status(path)).toBe(status);
      }
  });

  test('lets only the visitor who began a download resume it, without counting again', async () => {
    const [file, other] = [await put('resume/a.txt', '0123456789'), await put('resume/b.txt')];
    const link = await share({ folder: 'resume', maxDownloads: 1 });
    const begun = await visitorOf(link).send('GET', at(file), undefined, { range: 'bytes=0-3' });
    const owner = visitorOf(link, cookiesFrom(begun));
    const rest = { range: 'bytes=4-', 'if-range': begun.headers.get('etag') };
    expect((await begun.text()) + (await (await owner.send('GET', at(file), undefined, rest)).text())).toBe(
      '0123456789',
    );
    for (const [visitor, target, headers] of [
      [visitorOf(link), file, rest],
      [owner, other, { range: 'bytes=4-' }],
      [owner, file, {}],
      [owner, file, { range: 'bytes=-10' }],
      [owner, file, { ...rest, 'if-range': '"other"' }],
    ])
      expect((await visitor.send('GET', at(target), undefined, headers)).status).toBe(410);
    const racing = visitorOf(await share({ folder: 'resume', maxDownloads: 2 }));
    const statuses = await Promise.all([1, 2, 3, 4].map(() => racing.status(at(file))));
    expect(statuses.sort()).toEqual([200, 200, 410, 410]);
  });

  test('follows its folder, and never shows another that takes its path', async () => {
    const { admin } = service;
    await Promise.all([put('old/inner/a.txt'), put('private/inner/b.txt')]);
    const visitor = visitorOf(await share({ folder: 'old/inner' }));
    await move('old', 'new');
    await put('old/inner/later.txt');
    expect(await names(visitor)).toEqual(['a.txt']);
    await admin.delete('/api/folders?path=new');
    expect(await visitor.status()).toBe(404);
    await json(admin.send('POST', '/api/folders/restore', { path: 'new' }));
    expect(await names(visitor)).toEqual(['a.txt']);
    await move('new', 'private');
    expect(await visitor.status()).toBe(404);
  });

  test("shows no more than its creator's rights, then or now", async () => {
    const admin = await service.person();
    const member = await service.person({ role: 'member', organisation: admin.organisation });
    const setShared = (isShared) => admin.patch('/api/buckets/default', { isShared });
    const [theirs] = [await put('team/theirs.txt', 'a', admin), await put('team/mine.txt', 'b', member)];
    await problem(member.send('POST', '/api/shares', { ids: [theirs.id] }), 404, 'asset_not_found');
    const early = visitorOf(await share({ folder: 'team' }, member));
    await setShared(true);
    const late = visitorOf(await share({ folder: 'team' }, member));
    expect([await names(early), await names(late)]).toEqual([['mine.txt'], ['mine.txt', 'theirs.txt']]);
    await setShared(false);
    expect([await names(late), await late.status(at(theirs))]).toEqual([['mine.txt'], 404]);
    await admin.patch(`/api/users/${member.actor.userId}`, { isLocked: true });
    expect(await late.status()).toBe(404);
  });

  test('is listed and revoked only by those who reach as much', async () => {
    const admin = await service.person();
    const stowage = createClient({ url: service.url, key: admin.key });
    const file = await put('users/7/a.txt', 'a', admin);
    const links = [
      await stowage.assets.share(file.id),
      await stowage.shares.create({ ids: [file.id] }),
      await stowage.shares.create({ folder: '' }),
      await stowage.shares.create({ folder: 'users/7', upload: {} }),
    ];
    const listed = async (who) => (await who.get('/api/shares')).items.reverse();
    expect(await listed(admin)).toEqual(links);
    expect((await stowage.shares.list({ folder: '' })).items).toEqual([links[2]]);
    expect(await listed(await newApp(service, admin, { scopes: ['read'] }))).toEqual(links.slice(0, 3));
    expect(await listed(await newApp(service, admin, { buckets: [] }))).toEqual([]);
    expect(await listed(await service.person({ role: 'member', organisation: admin.organisation }))).toEqual(
      [],
    );
    const issued = await (await newApp(service, admin)).create('/api/tokens', { folder: 'users/7' });
    const user = bearer(service.url, issued.token);
    const own = await share({ folder: '' }, user);
    expect([await listed(user), own.folder, own.expiresAt]).toEqual([[own], 'users/7/', issued.expiresAt]);
    await problem(user.send('POST', '/api/shares', { folder: '', upload: {} }), 403, 'insufficient_scope');
    for (const { id } of links) await stowage.shares.revoke(id);
    expect(await listed(admin)).toEqual([own]);
  });

  test('needs either a folder that exists or files', async () => {
    const { id } = await put('a.txt');
    for (const [request, status, code] of [
      [{}, 422, 'invalid_field'],
      [{ ids: [] }, 422, 'invalid_field'],
      [{ ids: [id], folder: '' }, 422, 'invalid_field'],
      [{ ids: [id], upload: {} }, 422, 'invalid_field'],
      [{ ids: [id, 'x'] }, 404, 'asset_not_found'],
      [{ folder: 'missing' }, 404, 'folder_not_found'],
    ])
      await problem(service.admin.send('POST', '/api/shares', request), status, code);
  });
});
