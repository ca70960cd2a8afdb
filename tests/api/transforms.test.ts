import { describe, expect, spyOn, test } from 'bun:test';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { download, problem, statusOf } from '../support/client.ts';
import {
  animation,
  COLOURS,
  expectColour,
  expectQuarters,
  photo,
  pixelAt,
  quarters,
  shapeOf,
  UPRIGHT,
} from '../support/images.ts';
import { startService, useService } from '../support/service.ts';
import { newInstallation, onStacks, SQLITE_LOCAL } from '../support/stacks.ts';
import { eventually } from '../support/wait.ts';

const { red, green, blue, yellow } = COLOURS;
const WHITE = [255, 255, 255];

function cachedFiles({ env }) {
  const folder = join(env.LOCAL_STORAGE_PATH, 'cache/transforms');
  return readdirSync(folder, { recursive: true })
    .map((name) => statSync(join(folder, name)))
    .filter((entry) => entry.isFile());
}

describe('a transform', () => {
  const service = useService(SQLITE_LOCAL);
  const publish = async (bytes) => service.admin.upload('a.jpg', await bytes, { isPublic: true });
  const render = async (asset, transform) => download((await service.admin.sign(asset, { transform })).url);
  let large;
  const largePhoto = async () => {
    large ??= await publish(photo(2400, 1600));
    return large;
  };

  test.each([
    [{ w: 300 }, 'webp 300x200', UPRIGHT],
    [{ h: 100, format: 'png' }, 'png 150x100', UPRIGHT],
    [{ w: 300, dpr: 2, format: 'jpeg' }, 'jpeg 600x400', UPRIGHT],
    [{ w: 90, format: 'avif', q: 80 }, 'heif 90x60', UPRIGHT],
    [{ w: 2200 }, 'webp 2200x1467', UPRIGHT],
    [{ w: 5000 }, 'webp 2400x1600', UPRIGHT],
    [{ w: 200, h: 200 }, 'webp 200x200', UPRIGHT],
    [{ w: 4000, h: 4000 }, 'webp 1600x1600', UPRIGHT],
    [{ w: 200, h: 200, fit: 'inside' }, 'webp 200x133', UPRIGHT],
    [{ w: 100, h: 300, fit: 'fill' }, 'webp 100x300', UPRIGHT],
    [{ w: 100, h: 400, fit: 'contain', background: 'ffffff' }, 'webp 100x400', Array(4).fill(WHITE)],
    [{ w: 100, h: 400, focal: '0.9,0.5' }, 'webp 100x400', [green, green, yellow, yellow]],
    [{ crop: '960,0,960,640' }, 'webp 960x640', Array(4).fill(green)],
    [{ crop: '0,320,400,640', w: 100 }, 'webp 100x160', [red, red, blue, blue]],
    [{ rotate: 90, w: 200 }, 'webp 200x300', [blue, red, yellow, green]],
    [{ rotate: 270, w: 200, h: 100, focal: '0,0' }, 'webp 200x100', [red, blue, red, blue]],
    [{ rotate: 180, w: 90 }, 'webp 90x60', [yellow, blue, green, red]],
    [{ flip: 'h', w: 90 }, 'webp 90x60', [green, red, yellow, blue]],
    [{ flip: 'v', w: 90 }, 'webp 90x60', [blue, yellow, red, green]],
    [{ flip: 'h', rotate: 90, h: 90 }, 'webp 60x90', [yellow, green, blue, red]],
  ])('%j gives %s', async (transform, shape, colours) => {
    const image = await render(await largePhoto(), transform);
    expect(await shapeOf(image)).toBe(shape);
    await expectQuarters(image, colours);
  });

  test('blurs, sharpens, greys and compresses', async () => {
    const asset = await largePhoto();
    const nearEdge = async (transform) =>
      (await pixelAt(await render(asset, { w: 200, format: 'png', ...transform }), 0.495, 0.2))[0];
    expect(await nearEdge({ blur: 10 })).toBeWithin(110, 160);
    expect(await nearEdge({ sharpen: 3 })).not.toBe(await nearEdge({}));
    const [r, g, b] = await pixelAt(await render(asset, { w: 60, greyscale: true }), 0.2, 0.2);
    expectColour([g, b], [r, r], 2);
    expect((await render(asset, { w: 600, q: 10 })).length).toBeLessThan(
      (await render(asset, { w: 600, q: 95 })).length,
    );
  });

  test('keeps transparency, pads with it, and makes it white in JPEG', async () => {
    const asset = await publish(
      quarters(60, 60).ensureAlpha().extend({ left: 60, background: '#0000' }).png().toBuffer(),
    );
    const corner = async (transform) => pixelAt(await render(asset, transform), 0.05, 0.05);
    expect((await corner({ format: 'png' }))[3]).toBe(0);
    expect((await corner({ w: 120, h: 400, fit: 'contain' }))[3]).toBe(0);
    expectColour(await corner({ format: 'jpeg' }), WHITE, 2);
    expectColour(await corner({ background: '#00f' }), [0, 0, 255, 255], 4);
  });

  test('keeps an animation in order, and takes its first frame for a still format', async () => {
    const asset = await publish(animation(5, 80, 60));
    const image = await render(asset, { w: 30, h: 20, rotate: 90, flip: 'v', blur: 2, crop: 'smart' });
    expect(await sharp(image).metadata()).toMatchObject({
      width: 30,
      height: 20,
      pages: 5,
      loop: 3,
      delay: Array(5).fill(70),
    });
    for (const page of [0, 1, 3]) expectColour(await pixelAt(image, 0.5, 0, { page }), UPRIGHT[page]);
    expect(await shapeOf(await render(asset, { format: 'png' }))).toBe('png 80x60');
  });

  test("is scaled to fit WebP's limit", async () => {
    expect(
      await shapeOf(await render(await publish(quarters(100, 20_000).png().toBuffer()), { w: 100 })),
    ).toBe('webp 82x16383');
  });

  test('finds the subject by itself, unless a focal point is stored, which every crop follows', async () => {
    const subject = { input: await quarters(160, 160).png().toBuffer(), left: 620, top: 20 };
    const asset = await publish(
      sharp({ create: { width: 800, height: 200, channels: 3, background: '#fff' } })
        .composite([subject])
        .png()
        .toBuffer(),
    );
    const { url } = await service.admin.sign(asset, { transform: { w: 100, h: 100 }, permanent: true });
    const isBlank = async (image) => (await sharp(await image).stats()).channels[2].mean > 250;
    expect([
      await isBlank(download(url)),
      await isBlank(render(asset, { w: 100, h: 100, crop: 'smart' })),
    ]).toEqual([true, false]);

    const focus = (focalPoint) => service.admin.patch(`/api/assets/${asset.id}`, { focalPoint });
    expect((await focus({ x: 0.875, y: 0.5 })).focalPoint).toEqual({ x: 0.875, y: 0.5 });
    await expectQuarters(await download(url));
    expect((await fetch(url)).headers.get('cache-control')).toBe('public, max-age=3600');
    expect(
      (await service.admin.sign(asset, { transform: { w: 100, h: 100 }, permanent: true })).url,
    ).not.toBe(url);
    await focus({ x: 0, y: 0 });
    expect(await isBlank(render(asset, { w: 100, h: 100, crop: 'smart' }))).toBe(true);
    expect((await focus(null)).focalPoint).toBeNull();
    await problem(
      service.admin.send('PATCH', `/api/assets/${asset.id}`, { focalPoint: { x: 2, y: 0 } }),
      422,
      'invalid_field',
    );
  });

  test.each([
    ['image/avif,image/webp,*/*', 'image/avif'],
    ['image/avif;q=0, image/webp', 'image/webp'],
    ['*/*', 'image/jpeg'],
  ])('in the format "auto" answers %s with %s, and keeps it out of shared caches', async (accept, type) => {
    const { headers } = await fetch(`${(await largePhoto()).url}?w=64&format=auto`, { headers: { accept } });
    expect([
      headers.get('content-type'),
      headers.get('vary'),
      headers.get('cache-control').split(',')[0],
    ]).toEqual([type, 'Accept', 'private']);
  });

  test('on a public URL takes the ladder and the formats, and needs a signature for the rest', async () => {
    const asset = await publish(photo(900, 600));
    const response = await fetch(`${asset.url}?w=640&format=jpeg&utm_source=mail`);
    expect([await shapeOf(await response.bytes()), response.headers.get('content-disposition')]).toEqual([
      'jpeg 640x427',
      expect.stringContaining('.jpg'),
    ]);
    expect(response.headers.get('cache-control')).toContain('immutable');
    for (const query of ['w=641', 'h=640', 'blur=2', 'q=80', 'dpr=2']) {
      expect((await problem(fetch(`${asset.url}?${query}`), 403, 'signature_required')).field).toBe(
        query.split('=')[0],
      );
    }
    for (const permanent of [true, false]) {
      const { url } = await service.admin.sign(asset, { transform: { w: 333 }, permanent });
      expect(await statusOf(url)).toBe(200);
      for (const altered of [url.replace('w=333', 'w=320'), `${url}&blur=3`, url.replace('w=333&', '')])
        await problem(fetch(altered), 403, 'invalid_signature');
    }
    const { url } = await service.admin.sign(asset, { transform: { w: 333 }, permanent: true });
    await service.admin.patch(`/api/assets/${asset.id}`, { isPublic: false });
    expect([await statusOf(url), await statusOf(`${asset.url}?w=640&format=jpeg`)]).toEqual([404, 404]);
    await problem(
      service.admin.send('POST', `/api/assets/${asset.id}/sign`, { permanent: true }),
      422,
      'invalid_field',
    );
  });

  test('on a private thumbnail opens nothing larger', async () => {
    const asset = await service.admin.upload('a.jpg', await photo(900, 600));
    expect(await shapeOf(await download(`${asset.variants.xs.url}&w=800`))).toBe('webp 160x107');
    expect(await shapeOf(await download(`${asset.url}&w=800`))).toBe('webp 800x533');
  });

  test.each([
    'w=0',
    'w=abc',
    'w=1e3',
    'h=20000',
    'dpr=9',
    'fit=squash',
    'crop=1,2',
    'focal=2,0',
    'rotate=45',
    'flip=x',
    'blur=0',
    'sharpen=',
    'background=red;',
    'q=101',
    'format=bmp',
  ])('with %s gets 400 and the name', async (query) => {
    const asset = await largePhoto();
    const [name, value] = query.split('=');
    for (const answer of [
      fetch(`${asset.url}?${query}`),
      service.admin.send('POST', `/api/assets/${asset.id}/sign`, { transform: { [name]: value } }),
    ]) {
      expect((await problem(answer, 400, 'invalid_transform')).detail).toStartWith(`"${name}" must be`);
    }
  });

  test('is refused when it is unknown, lies outside the image, or has no image', async () => {
    const sign = (asset, transform) =>
      service.admin.send('POST', `/api/assets/${asset.id}/sign`, { transform });
    const text = await service.admin.upload('a.txt', 'words', { isPublic: true });
    await problem(sign(await largePhoto(), { wdith: 3 }), 400, 'invalid_transform');
    expect(
      (await problem(sign(await largePhoto(), { crop: '1900,0,100,100' }), 400, 'invalid_transform')).detail,
    ).toContain('1920×1280');
    await problem(sign(text, { w: 32 }), 422, 'invalid_field');
    await problem(fetch(`${text.url}?w=32`), 400, 'invalid_transform');
  });

  test('makes a favicon set from any image', async () => {
    const asset = await service.admin.upload(
      'logo.png',
      await quarters(60, 30).ensureAlpha(0.99).png().toBuffer(),
    );
    const { items, html, zipUrl } = await service.admin.create(`/api/assets/${asset.id}/favicons`);
    const file = (name) => download(items.find((item) => item.name === name).url);
    const ico = await file('favicon.ico');
    expect([...ico.subarray(0, 6)]).toEqual([0, 0, 1, 0, 3, 0]);
    const inIco = [6, 22, 38].map((at) =>
      shapeOf(ico.subarray(ico.readUInt32LE(at + 12)).subarray(0, ico.readUInt32LE(at + 8))),
    );
    expect(await Promise.all(inIco)).toEqual(['png 16x16', 'png 32x32', 'png 48x48']);
    const apple = await file('apple-touch-icon.png');
    expect([await shapeOf(apple), await pixelAt(apple, 0, 0)]).toEqual(['png 180x180', [...WHITE, 255]]);
    const { icons } = JSON.parse(await file('site.webmanifest'));
    expect(icons).toHaveLength(2);
    for (const { src, sizes } of icons) {
      expect(await shapeOf(await download(src))).toBe(`png ${sizes}`);
      expectColour(await pixelAt(await download(src), 0.2, 0.35), red);
      expect(await statusOf(src.split('?')[0])).toBe(404);
    }
    expect(html).toContain('rel="manifest"');
    expect((await download(zipUrl)).includes(ico)).toBe(true);
    await problem(
      service.admin.send('POST', `/api/assets/${(await service.admin.upload('a.txt', 'x')).id}/favicons`),
      415,
      'not_an_image',
    );
  });
});

onStacks('the results of transforms', (stack) => {
  test('are computed once, from the smallest fit source, again if the cache is deleted, and go with their file', async () => {
    await using service = await startService(await newInstallation(stack));
    const admin = await service.person();
    const asset = await admin.upload('a.jpg', await photo(2400, 1600), { isPublic: true });
    const [computed, opened] = [
      spyOn(service.app.core.images, 'transform'),
      spyOn(service.app.core.ledger, 'localBlob'),
    ];
    const results = await Promise.all(Array.from({ length: 10 }, () => download(`${asset.url}?w=320`)));
    results.push(await download(`${asset.variants.md.url}?format=webp&w=320`));
    expect([computed.mock.calls.length, new Set(results.map((bytes) => bytes.toString('hex'))).size]).toEqual(
      [1, 1],
    );

    for (const query of ['w=400', 'w=1600', 'w=320&format=png']) await download(`${asset.url}?${query}`);
    const variants = await service.db.selectFrom('variants').selectAll().execute();
    expect(
      opened.mock.calls.map(([id]) => variants.find(({ blobId }) => blobId === id)?.recipe ?? 'original'),
    ).toEqual(['sm', 'md', 'full', 'original']);

    rmSync(join(service.env.LOCAL_STORAGE_PATH, 'cache'), { recursive: true });
    // Spelt anew, since the first URL is by now answered from memory.
    expect(await download(`${asset.url}?w=320&format=webp`)).toEqual(results[0]);
    await service.app.maintenance.sweep(900);
    expect(cachedFiles(service)).toHaveLength(1);
    await admin.purge(asset);
    expect(await statusOf(`${asset.url}?w=320`)).toBe(404);
    await service.app.maintenance.sweep(900);
    expect(cachedFiles(service)).toEqual([]);
  });
});

test('the cache stays within its limit, across a restart too', async () => {
  const env = await newInstallation(SQLITE_LOCAL, { IMAGE_CACHE_SIZE: '16KiB' });
  for (const format of ['webp', 'jpeg']) {
    await using service = await startService(env);
    const asset = await (await service.person()).upload('a.jpg', await photo(), { isPublic: true });
    for (const w of [32, 48, 64, 96, 128, 160]) await download(`${asset.url}?w=${w}&format=${format}`);
    await eventually(() => expect(cachedFiles(service)).toHaveLength(4));
  }
});
