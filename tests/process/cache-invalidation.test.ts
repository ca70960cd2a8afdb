import { afterAll, beforeAll, expect, spyOn, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { sql } from 'kysely';
import { listColumns } from '../../src/features/_core/database/catalog.ts';
import { json, statusOf } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { freePort } from '../support/ports.ts';
import { spawnServer } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const PUBLIC = { isPublic: true };
const at = ({ id }, rest = '') => `/api/assets/${id}${rest}`;

async function summarise(url, headers) {
  const response = await fetch(url, { headers });
  await response.bytes();
  return [response.status, response.headers.get('etag'), response.headers.get('content-disposition')];
}

onStacks('a cached file URL', (stack) => {
  const service = useService(stack);
  const other = {};
  beforeAll(async () => {
    const PORT = String(freePort());
    Object.assign(other, await spawnServer({ ...service.env, PORT }, ['--web-only']), {
      url: `http://127.0.0.1:${PORT}`,
    });
  });
  afterAll(() => other.kill());

  const publish = (more) => service.admin.upload('a.bin', randomBytes(300), { ...PUBLIC, ...more });
  const countLookups = () => spyOn(service.app.delivery, 'open');

  /** Both processes have the URL cached, and the first request after the change gets what the database says. */
  async function expectChange(url, change, status) {
    const urls = [url.replace(service.url, other.url), url];
    const before = await summarise(url);
    expect(before[0]).toBe(200);
    for (let n = 0; n < 5; n++) for (const each of urls) expect(await summarise(each)).toEqual(before);
    await change();
    const after = await Promise.all(urls.map((each) => summarise(each)));
    // A request with If-Match always goes to the database.
    const fresh = await summarise(url, { 'if-match': '*' });
    expect(after).toEqual([fresh, fresh]);
    expect(fresh).not.toEqual(before);
    expect(fresh[0]).toBe(status);
  }

  const quarantine = ({ id }) =>
    service.db
      .updateTable('blobs')
      .set({ verdict: 'infected', finding: 'Test' })
      .where('id', '=', service.db.selectFrom('assets').select('blobId').where('id', '=', id))
      .execute();

  test.each([
    ['made private', 404, (asset) => service.admin.patch(at(asset), { isPublic: false })],
    ['trashed', 404, (asset) => service.admin.delete(at(asset))],
    ['purged', 404, (asset) => service.admin.purge(asset)],
    ['replaced', 404, (asset) => json(service.admin.send('PUT', at(asset, '/content'), 'new'))],
    [
      'renamed',
      200,
      (asset) => json(service.admin.send('POST', at(asset, '/move'), { path: 'renamed.bin' })),
    ],
    ['quarantined', 403, quarantine],
    [
      'swept after its expiry',
      404,
      async ({ id }) => {
        await service.db
          .updateTable('assets')
          .set({ expiresAt: new Date(0) })
          .where('id', '=', id)
          .execute();
        await service.app.maintenance.sweepShared(0);
      },
    ],
  ])('changes at once in every process when its file is %s', async (_, status, change) => {
    const asset = await publish();
    await expectChange(asset.url, () => change(asset), status);
  });

  test('changes at once if it is signed, or leads to an earlier version', async () => {
    const [current, earlier] = [await publish({ isPublic: false }), await publish({ isPublic: false })];
    await expectChange(current.url, () => service.admin.delete(at(current)), 404);
    await json(service.admin.send('PUT', at(earlier, '/content'), 'new'));
    const [version] = (await service.admin.get(at(earlier, '/versions'))).items.filter(
      ({ version }) => version === 1,
    );
    await expectChange(
      version.url,
      () => service.db.deleteFrom('assetVersions').where('assetId', '=', earlier.id).execute(),
      404,
    );
  });

  test('changes at once with its path and its bucket', async () => {
    const { admin } = service;
    const { id } = await admin.create('/api/buckets', { name: 'site', isPublic: true, servesByPath: true });
    const url = (name) => `${service.url}/storage/b/${id}/${name}`;
    const asset = await publish({ bucket: 'site' });
    await expectChange(url('a.bin'), () => json(admin.send('PUT', at(asset, '/content'), 'new')), 200);
    await expectChange(
      url('a.bin'),
      () => json(admin.send('POST', at(asset, '/move'), { path: 'b.bin' })),
      404,
    );
    await expectChange(url('b.bin'), () => admin.patch('/api/buckets/site', { servesByPath: false }), 404);
    await expectChange(
      (await admin.get(at(asset))).url,
      () => admin.patch('/api/buckets/site', { isPublic: false }),
      404,
    );
  });

  test('changes at once with its preset, watermark, variants and edit', async () => {
    const { admin } = service;
    const [picture, logo] = [
      await admin.upload('a.jpg', await photo(), PUBLIC),
      await admin.upload('b.jpg', await photo(40, 40)),
    ];
    const url = `${picture.url}?preset=thumbnail`;
    const save = (transform) => json(admin.send('PUT', '/api/presets/thumbnail', { transform }));
    await expectChange(url, () => save({ w: 100, watermark: logo.id }), 200);
    await expectChange(url, () => admin.delete(at(logo)), 409);
    await expectChange(
      picture.variants.xs.url,
      () => service.db.deleteFrom('variants').where('recipe', '=', 'xs').execute(),
      404,
    );
    await expectChange(picture.url, () => json(admin.send('PUT', at(picture, '/edit'), { rotate: 90 })), 404);
  });

  test('is not cached with the old result of a lookup that raced with a change', async () => {
    const asset = await publish();
    const { delivery } = service.app;
    const open = delivery.open.bind(delivery);
    using _ = countLookups().mockImplementationOnce(async (...args) => {
      const file = await open(...args);
      await service.admin.patch(at(asset), { isPublic: false });
      await delivery.cache.catchUp();
      return file;
    });
    expect([await statusOf(asset.url), await statusOf(asset.url)]).toEqual([200, 404]);
  });

  test('stays cached through uploads, download counts, changes to other files and made-up queries', async () => {
    const [asset, unrelated] = [await publish(), await publish()];
    const head = (url) => statusOf(url, { method: 'HEAD' });
    await statusOf(asset.url);
    using lookups = countLookups();
    await publish();
    await service.admin.purge(unrelated);
    await service.app.delivery.downloads.flush();
    await service.app.delivery.sweep();
    expect([await head(asset.url), await head(`${asset.url}?utm=1`), await head(`${asset.url}?v=2`)]).toEqual(
      [200, 200, 200],
    );
    expect(lookups).not.toHaveBeenCalled();
    expect((await service.admin.get(at(asset))).downloadCount).toBe(1);
  });

  test('is invalidated by every column of an asset but the download count and its time', async () => {
    const { id } = await publish();
    const logged = async () =>
      (await sql`select id from cache_invalidations where id = ${id}`.execute(service.db)).rows.length;
    const silent = [];
    for (const column of await listColumns(service.db, 'assets')) {
      const before = await logged();
      await sql`update assets set ${sql.id(column)} = ${sql.id(column)} where id = ${id}`.execute(service.db);
      if ((await logged()) === before) silent.push(column);
    }
    expect(silent).toEqual(['downloads', 'last_accessed_at']);
  });

  if (stack.needs.includes('postgres'))
    test('notices a transaction that commits after a later one', async () => {
      const [slow, quick] = [await publish(), await publish()];
      await statusOf(slow.url);
      await service.db.transaction().execute(async (trx) => {
        await trx.updateTable('assets').set({ isPublic: false }).where('id', '=', slow.id).execute();
        await service.admin.patch(at(quick), { isPublic: false });
        expect(await statusOf(slow.url)).toBe(200);
      });
      expect(await statusOf(slow.url)).toBe(404);
    });

  if (!stack.needs.includes('postgres'))
    test('notices a change whose row has already left the log', async () => {
      const asset = await publish();
      const removeAndForget = () =>
        service.db.transaction().execute(async (trx) => {
          await trx.updateTable('assets').set({ isPublic: false }).where('id', '=', asset.id).execute();
          await sql`insert into cache_invalidations values (100000, 'another id')`.execute(trx);
        });
      await expectChange(asset.url, removeAndForget, 404);
      expect((await sql`select id from cache_invalidations`.execute(service.db)).rows).toHaveLength(1);
    });

  test('is not served while the log cannot be read, and misses no change from that time', async () => {
    const asset = await publish();
    await statusOf(asset.url);
    const rename = (from, to) => sql`alter table ${sql.id(from)} rename to ${sql.id(to)}`.execute(service.db);
    await service.db.transaction().execute(async (trx) => {
      await trx.updateTable('assets').set({ isPublic: false }).where('id', '=', asset.id).execute();
      await sql`alter table cache_invalidations rename to away`.execute(trx);
    });
    const meanwhile = await statusOf(asset.url).finally(() => rename('away', 'cache_invalidations'));
    expect([meanwhile, await statusOf(asset.url)]).toEqual([500, 404]);
  });
});
