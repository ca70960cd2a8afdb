import { afterAll, expect, test } from 'bun:test';
import sharp from 'sharp';
import { download, json, problem, statusOf } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { newObjectBucket } from '../support/objects.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

onStacks('URLs by path', (stack) => {
  const service = useService(stack, { WEBHOOKS_ALLOW_PRIVATE: 'true' });
  let receiver;
  afterAll(() => receiver?.stop(true));

  async function newSite(admin = service.admin) {
    const bucket = await newObjectBucket(service, { isPublic: true, servesByPath: true }, admin);
    return {
      ...bucket,
      baseUrl: bucket.created.baseUrl,
      upload: (path, bytes, more) => admin.upload('file', bytes, { bucket: bucket.bucket, path, ...more }),
      change: (rules) => admin.patch(`/api/buckets/${bucket.bucket}`, rules),
    };
  }

  test('are off by default, and never exist for a private file', async () => {
    const { admin } = service;
    expect(await admin.get('/api/buckets/default')).toMatchObject({ servesByPath: false, baseUrl: null });
    expect((await admin.upload('a.txt', 'a', { isPublic: true })).pathUrl).toBeNull();
    const site = await newSite();
    const secret = await site.upload('secret.txt', 'secret', { isPublic: false });
    expect(secret.pathUrl).toBeNull();
    await problem(
      admin.send('POST', `/api/assets/${secret.id}/sign`, { byPath: true }),
      422,
      'invalid_field',
    );
    for (const path of ['secret.txt', 'missing.txt', '', '%00', '%E9'])
      await problem(fetch(`${site.baseUrl}/${path}`), 404, 'not_found');
  });

  test('are the base URL and the percent-encoded path or S3 key', async () => {
    const site = await newSite();
    const { pathUrl } = await site.upload('a b/50% é+#?.txt', 'text');
    expect(pathUrl).toBe(`${site.baseUrl}/a%20b/50%25%20%C3%A9%2B%23%3F.txt`);
    expect(String(await download(pathUrl.replace('%2B', '+')))).toBe('text');
    await site.put('x//e\u0301.txt', 'odd');
    for (const path of ['x//e%CC%81.txt', 'x/%C3%A9.txt'])
      expect(String(await download(`${site.baseUrl}/${path}`))).toBe('odd');
  });

  test('serve an image as its WebP without metadata, with the same transforms', async () => {
    const site = await newSite();
    const asset = await site.upload('photo.jpg', await photo(800, 400));
    const served = await download(asset.pathUrl);
    expect(served).toEqual(await download(asset.url));
    expect((await sharp(served).metadata()).exif).toBeUndefined();
    expect(await shapeOf(await download(`${asset.pathUrl}?w=640&format=png`))).toBe('png 640x320');
    await problem(fetch(`${asset.pathUrl}?w=100&h=30`), 403, 'signature_required');

    const { url } = await service.admin.sign(asset, { byPath: true, transform: { w: 100, h: 30 } });
    expect(url).toStartWith(`${asset.pathUrl}?`);
    await site.put('photo.jpg', await photo());
    expect(await shapeOf(await download(url))).toBe('webp 100x30');
    await site.put('other.jpg', await photo());
    await problem(fetch(url.replace('photo.jpg', 'other.jpg')), 403, 'invalid_signature');
  });

  test('stay when the content is replaced, and are immutable only with the current version', async () => {
    const site = await newSite();
    const { pathUrl, original } = await site.upload('a.txt', 'one');
    const versioned = `${pathUrl}?v=${original.sha256.slice(0, 16)}`;
    const cacheControl = async (url) => (await fetch(url)).headers.get('cache-control');
    const headers = { 'if-none-match': (await fetch(pathUrl)).headers.get('etag') };
    expect(await cacheControl(pathUrl)).toBe('public, max-age=60');
    expect(await cacheControl(versioned)).toBe('public, max-age=31536000, immutable');
    expect(await statusOf(pathUrl, { headers })).toBe(304);
    await site.put('a.txt', 'two');
    expect(String(await download(pathUrl, { headers }))).toBe('two');
    expect(await cacheControl(versioned)).toBe('public, max-age=60');
  });

  test('stop at once, even when served from memory, and are listed in the event', async () => {
    const received = [];
    receiver = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      async fetch(request) {
        received.push(await request.json());
        return new Response();
      },
    });
    const admin = await service.person();
    await admin.create('/api/webhooks', { url: receiver.url.href, events: [] });
    const changes = [
      ['asset.updated', (_, { id }) => admin.patch(`/api/assets/${id}`, { isPublic: false })],
      ['asset.updated', (_, { id }) => admin.patch(`/api/assets/${id}`, { path: 'b.txt' })],
      ['asset.trashed', (site) => site.delete('docs/a.txt')],
      [
        'folder.moved',
        ({ bucket }) => json(admin.send('POST', '/api/folders/move', { bucket, path: 'docs', to: 'x' })),
      ],
      ['folder.trashed', ({ bucket }) => admin.delete(`/api/folders?bucket=${bucket}&path=docs`)],
      ['bucket.unpublished', (site) => site.change({ isPublic: false })],
      ['urls.withdrawn', (site) => site.change({ servesByPath: false })],
    ];
    for (const [type, change] of changes) {
      const site = await newSite(admin);
      const asset = await site.upload('docs/a.txt', 'text');
      for (let time = 0; time < 5; time++) await download(asset.pathUrl);
      await change(site, asset);
      expect(await statusOf(asset.pathUrl), type).toBe(404);
      const { data } = await eventually(() => {
        const event = received.find((event) => event.type === type && event.data.bucket === site.bucket);
        expect(event, type).toBeDefined();
        return event;
      });
      expect(data.withdrawnUrls, type).toContain(asset.pathUrl);
      expect(data.withdrawnUrls.includes(asset.url), type).toBe((await statusOf(asset.url)) === 404);
    }
  });
});
