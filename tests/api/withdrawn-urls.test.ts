import { afterAll, expect, test } from 'bun:test';
import { noteQuarantine } from '../../src/features/assets/index.ts';
import { json } from '../support/client.ts';
import { photo } from '../support/images.ts';
import { seedFiles } from '../support/seed.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const PUBLIC = { isPublic: true };

onStacks('the public URLs that an event withdraws', (stack) => {
  const service = useService(stack, { WEBHOOKS_ALLOW_PRIVATE: 'true', CDN_URL: 'https://cdn.example' });
  const received = [];
  let receiver;
  afterAll(() => receiver?.stop(true));

  /** A new organisation's admin, with a function that waits for that organisation's events of one type. */
  async function subscribe(events) {
    receiver ??= Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      async fetch(request) {
        received.push({ to: request.url, ...(await request.json()) });
        return new Response();
      },
    });
    const admin = await service.person();
    const url = receiver.url.href + admin.actor.organisationId;
    await admin.create('/api/webhooks', { url, events });
    const eventsOfType = (type, count = 1) =>
      eventually(() => {
        const found = received.filter((event) => event.to === url && event.type === type);
        expect(found).toHaveLength(count);
        return found.map(({ data }) => data);
      });
    return { admin, eventsOfType };
  }

  test('are listed for a public file, and not for a private one or a change that withdraws nothing', async () => {
    const { admin, eventsOfType } = await subscribe([]);
    const changes = {
      'asset.trashed': ({ id }) => admin.delete(`/api/assets/${id}`),
      'asset.deleted': admin.purge,
      'asset.replaced': ({ id }) => json(admin.send('PUT', `/api/assets/${id}/content`, 'new')),
      'asset.updated': ({ id, isPublic }) => admin.patch(`/api/assets/${id}`, { isPublic: !isPublic }),
      'asset.quarantined': ({ id }) =>
        service.app.core.database.transact(async (trx) => {
          const row = await trx.selectFrom('assets').selectAll().where('id', '=', id).executeTakeFirst();
          noteQuarantine(trx, row, { verdict: 'infected', finding: 'Test' });
        }),
    };
    const files = new Map();
    for (const [type, change] of Object.entries(changes)) {
      files.set(type, [await admin.upload('a.txt', 'a', PUBLIC), await admin.upload('b.txt', 'b')]);
      for (const file of files.get(type)) await change(file);
    }
    for (const [type, [open, closed]] of files) {
      const events = await eventsOfType(type, 2);
      expect(open.url).toStartWith('https://cdn.example/');
      expect(events.find(({ id }) => id === open.id)).toMatchObject({
        withdrawnUrls: [open.url],
        withdrawnPrefixes: [open.url.replace('original.txt', '')],
      });
      expect(events.find(({ id }) => id === closed.id)).not.toHaveProperty('withdrawnUrls');
    }
  });

  test("include an image's sizes, for the files of a trashed folder only", async () => {
    const { admin, eventsOfType } = await subscribe(['folder.trashed']);
    const image = await admin.upload('a.jpg', await photo(), { ...PUBLIC, path: 'trip/day/' });
    await admin.upload('b.txt', 'b', { path: 'trip/' });
    await admin.upload('c.txt', 'c', { ...PUBLIC, path: 'trips/' });
    await admin.delete('/api/folders?path=trip');
    const [{ withdrawnUrls, withdrawnPrefixes }] = await eventsOfType('folder.trashed');
    expect(withdrawnUrls).toContainValues([
      image.url,
      ...Object.values(image.variants).map(({ url }) => url),
    ]);
    expect(withdrawnPrefixes).toEqual([image.url.replace('full.webp', '')]);
  });

  test('are found behind thousands of private files', async () => {
    const { admin, eventsOfType } = await subscribe(['bucket.unpublished', 'urls.withdrawn']);
    const paths = Array.from({ length: 5001 }, (_, n) => `private/${n}`);
    await seedFiles(service.db, await admin.upload('template', 'a'), paths);
    const { url } = await admin.upload('last.txt', 'a', PUBLIC);
    await admin.patch('/api/buckets/default', { isPublic: false });
    expect(await eventsOfType('urls.withdrawn')).toMatchObject([{ withdrawnUrls: [url] }]);
  });

  test('come in pages for a bucket that is made private', async () => {
    const { admin, eventsOfType } = await subscribe(['bucket.unpublished', 'urls.withdrawn']);
    const files = await Promise.all(
      Array.from({ length: 102 }, (_, n) => admin.upload(`${n}.txt`, 'a', PUBLIC)),
    );
    for (const change of [{ maxSize: 9 }, { isPublic: false }, { isPublic: false }])
      await admin.patch('/api/buckets/default', change);
    const [[rest], [first]] = [
      await eventsOfType('urls.withdrawn'),
      await eventsOfType('bucket.unpublished'),
    ];
    expect([first, rest]).toMatchObject(Array(2).fill({ id: null, bucket: 'default', path: '' }));
    expect([...first.withdrawnUrls, ...rest.withdrawnUrls].sort()).toEqual(
      files.map(({ url }) => url).sort(),
    );
  });
});
