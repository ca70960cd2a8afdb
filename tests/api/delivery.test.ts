import { describe, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { download, problem, signIn, statusOf } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const headersOf = async (url, init) => Object.fromEntries((await fetch(url, init)).headers);

onStacks('a file URL', (stack) => {
  const service = useService(stack);
  const publish = (name, bytes) => service.admin.upload(name, bytes, { isPublic: true });

  test('answers GET and HEAD with the same headers, the length among them', async () => {
    const { url } = await publish('big.bin', randomBytes(5_000_000));
    const expected = {
      'content-length': '5000000',
      'accept-ranges': 'bytes',
      'cache-control': 'public, max-age=31536000, immutable',
      'x-content-type-options': 'nosniff',
      'content-disposition': expect.stringContaining('big.bin'),
      etag: expect.stringMatching(/^"\w+"$/),
    };
    const whole = await fetch(url);
    expect(await whole.bytes()).toHaveLength(5_000_000);
    expect(Object.fromEntries(whole.headers)).toMatchObject(expected);
    expect(await headersOf(url, { method: 'HEAD' })).toMatchObject(expected);
  });

  test.each([
    ['bytes=0-1', 206, '01', 'bytes 0-1/10'],
    ['bytes=7-', 206, '789', 'bytes 7-9/10'],
    ['bytes=-2', 206, '89', 'bytes 8-9/10'],
    ['bytes=8-500', 206, '89', 'bytes 8-9/10'],
    ['bytes=-500', 206, '0123456789', 'bytes 0-9/10'],
    ['bytes=0-1,5-6', 200, '0123456789', null],
    ['bytes=nonsense', 200, '0123456789', null],
    ['bytes=10-', 416, expect.stringContaining('range_not_satisfiable'), 'bytes */10'],
  ])('answers Range: %s with %i', async (range, status, body, contentRange) => {
    const response = await fetch((await publish('a.txt', '0123456789')).url, { headers: { range } });
    const text = await response.text();
    expect([response.status, text, response.headers.get('content-range')]).toEqual([
      status,
      body,
      contentRange,
    ]);
    expect(response.headers.get('content-length')).toBe(String(text.length));
  });

  test('honours If-None-Match and If-Range', async () => {
    const { url } = await publish('a.txt', '0123456789');
    const { etag } = await headersOf(url);
    expect(await statusOf(url, { headers: { 'if-none-match': `"other", W/${etag}` } })).toBe(304);
    expect(await statusOf(url, { headers: { 'if-none-match': '"other"' } })).toBe(200);
    expect(await statusOf(url, { headers: { range: 'bytes=0-1', 'if-range': etag } })).toBe(206);
    expect(await download(url, { headers: { range: 'bytes=0-1', 'if-range': '"other"' } })).toHaveLength(10);
  });

  test('carries any name, and a WebP is named as one', async () => {
    const asset = await publish('Zoë’s 写真.JPG', await photo());
    const encoded = encodeURIComponent('Zoë’s 写真');
    expect((await headersOf(asset.variants.xs.url))['content-disposition']).toBe(
      `inline; filename="Zoe_s __.webp"; filename*=UTF-8''${encoded}.webp`,
    );
    expect((await headersOf(asset.original.url))['content-disposition']).toEndWith(`${encoded}.JPG`);
    expect(
      (await headersOf((await service.admin.sign(asset, { download: true })).url))['content-disposition'],
    ).toStartWith('attachment');
  });

  test.each([
    ['page.html', '<script>alert(1)</script>'],
    [
      'drawing.svg',
      '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><script>alert(1)</script></svg>',
    ],
    ['feed.xml', '<a/>'],
  ])('serves %s only as a sandboxed attachment', async (name, content) => {
    expect(await headersOf((await publish(name, content)).original.url)).toMatchObject({
      'content-disposition': expect.stringMatching(/^attachment/),
      'content-security-policy': expect.stringContaining('sandbox'),
    });
  });

  test('names a charset only when it is certain', async () => {
    const typeOf = async (bytes) => (await headersOf((await publish('a.txt', bytes)).url))['content-type'];
    expect(await typeOf('café')).toBe('text/plain; charset=utf-8');
    expect(await typeOf(Buffer.from('\ufeffcafé', 'utf16le'))).toBe('text/plain; charset=utf-16le');
    expect(await typeOf(Buffer.from('café', 'latin1'))).toBe('text/plain');
  });

  test('cannot be made from the id or the hash, nor from another URL', async () => {
    const [asset, other] = [
      await service.admin.upload('a.jpg', await photo()),
      await service.admin.upload('b.jpg', await photo()),
    ];
    const url = new URL(asset.url);
    expect(url.href).not.toMatch(new RegExp(`${asset.id}|${asset.original.sha256}`));
    await problem(fetch(url.origin + url.pathname), 404, 'not_found');
    await problem(fetch(other.url.split('?')[0] + url.search), 403, 'invalid_signature');
    await problem(fetch(asset.url.replace('full.webp', 'original.jpg')), 403, 'invalid_signature');
    await problem(fetch(asset.url.replace('expires=', 'expires=9')), 403, 'invalid_signature');
    for (const path of ['stowage.sqlite', 'secret', '..%2fsecret', `blobs/${(await service.settled())[0]}`]) {
      expect(await statusOf(`${service.url}/storage/${path}`)).toBe(404);
    }
  });

  test("never makes a public image's original public", async () => {
    const asset = await publish('a.jpg', await photo());
    expect(await statusOf(asset.original.url)).toBe(200);
    expect(await statusOf(asset.original.url.split('?')[0])).toBe(404);
  });

  test('that is private lasts 15 minutes or more, and stays the same between reads', async () => {
    const asset = await service.admin.upload('a.txt', 'x');
    const links = [
      await service.admin.sign(asset),
      await service.admin.sign(asset),
      await service.admin.sign(asset),
    ];
    expect(new Set(links.map((link) => link.url)).size).toBeLessThan(3);
    expect(Date.parse(links[2].expiresAt) - Date.now()).toBeGreaterThan(15 * 60_000 - 5000);
    expect((await headersOf(asset.url))['cache-control']).toMatch(/^private, max-age=\d+$/);
  });

  test('that is signed ends exactly when asked', async () => {
    const asset = await service.admin.upload('a.jpg', await photo());
    const before = Date.now();
    const { url, expiresAt } = await service.admin.sign(asset, { expires: 1 });
    expect(Date.parse(expiresAt)).toBeWithin(before + 1000, Date.now() + 1001);
    await eventually(() => problem(fetch(url), 403, 'url_expired'));
    expect(
      await shapeOf(await download((await service.admin.sign(asset, { expires: 600, variant: 'xs' })).url)),
    ).toBe('webp 160x107');
    await problem(
      service.admin.send('POST', `/api/assets/${asset.id}/sign`, { expires: 0 }),
      422,
      'invalid_field',
    );
  });

  test('stops at once when the file is made private or deleted', async () => {
    const asset = await publish('a.jpg', await photo());
    const statuses = (of) => Promise.all([of.url, of.variants.sm.url].map((url) => statusOf(url)));
    expect(await statuses(asset)).toEqual([200, 200]);
    const hidden = await service.admin.patch(`/api/assets/${asset.id}`, { isPublic: false });
    expect([await statuses(asset), await statuses(hidden)].flat()).toEqual([404, 404, 200, 200]);
    await service.admin.delete(`/api/assets/${asset.id}`);
    expect([...(await statuses(hidden)), await statusOf(hidden.original.url)]).toEqual([404, 404, 404]);
  });
});

describe('with CDN_URL, FILES_URL and LOCAL_STORAGE_URL', () => {
  const service = useService(SQLITE_LOCAL, {
    CDN_URL: 'https://cdn.example/',
    FILES_URL: 'https://files.example',
    LOCAL_STORAGE_URL: '/media',
  });
  /** Asks our own socket, naming the URL's host as a proxy would. */
  const through = (href, headers) => {
    const { host, pathname, search } = new URL(href);
    return fetch(service.url + pathname + search, { headers: { ...headers, host }, redirect: 'manual' });
  };

  test('public URLs go to the CDN and private ones to the files origin', async () => {
    const [open, closed] = [
      await service.admin.upload('a.txt', 'a', { isPublic: true }),
      await service.admin.upload('b.txt', 'b'),
    ];
    expect(open.url).toStartWith('https://cdn.example/media/');
    expect(closed.url).toStartWith('https://files.example/media/');
    expect([await (await through(open.url)).text(), await (await through(closed.url)).text()]).toEqual([
      'a',
      'b',
    ]);
  });

  test('the files origin serves nothing else, and a cookie opens nothing there', async () => {
    const { headers } = await signIn(service.url, service.admin.email);
    const bare = (await service.admin.upload('b.txt', 'b')).url.split('?')[0];
    for (const href of [
      bare,
      ...['/', '/uploads', '/sign-in', '/health', '/api/assets'].map(
        (path) => `https://files.example${path}`,
      ),
    ]) {
      const response = await through(href, { ...headers, ...service.admin.headers });
      expect([response.status, response.headers.get('set-cookie')]).toEqual([404, null]);
    }
  });
});
