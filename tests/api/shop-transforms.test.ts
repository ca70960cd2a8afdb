import { describe, expect, test } from 'bun:test';
import sharp from 'sharp';
import { imageUrl, srcset } from '../../src/client/index.ts';
import { download, json, problem, statusOf } from '../support/client.ts';
import { animation, COLOURS, expectColour, photo, pixelAt, quarters, shapeOf } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks, SQLITE_LOCAL } from '../support/stacks.ts';

const WHITE = [255, 255, 255];
const BLACK = [0, 0, 0];
const plain = (width, height, background) => sharp({ create: { width, height, channels: 4, background } });

/** A red disc, off centre, on a backdrop with optional grain. */
async function supplierPhoto(width, height, radius, background, grain = 0) {
  const backdrop = await plain(width, height, background).raw().toBuffer();
  for (let at = 0; grain && at < backdrop.length; at++)
    if (at % 4 !== 3) backdrop[at] += (Bun.hash.crc32(String(at >> 2)) % (2 * grain + 1)) - grain;
  const disc = `<svg width="${width}" height="${height}"><circle cx="${width * 0.4}" cy="${height * 0.55}" r="${radius}" fill="rgb(${COLOURS.red})"/></svg>`;
  return sharp(backdrop, { raw: { width, height, channels: 4 } }).composite([{ input: Buffer.from(disc) }]);
}

describe('a transform for shops', () => {
  const service = useService(SQLITE_LOCAL);
  const publish = async (bytes) => service.admin.upload('a.png', await bytes, { isPublic: true });
  const render = async (asset, transform) => download((await service.admin.sign(asset, { transform })).url);

  test.each([
    ['white', async () => (await supplierPhoto(900, 500, 150, '#fff')).jpeg()],
    ['noisy off-white', async () => (await supplierPhoto(500, 800, 100, '#f1eee8', 6)).jpeg({ quality: 70 })],
    ['transparent', async () => (await supplierPhoto(400, 400, 70, '#0000')).png()],
    ['large', async () => (await supplierPhoto(2400, 1000, 300, '#fafafa')).jpeg()],
  ])('puts a subject from a %s backdrop in the same place on white', async (_, make) => {
    const asset = await publish((await make()).toBuffer());
    const image = await download(imageUrl(asset, { preset: 'product', w: 400, format: 'png' }));
    expect(await shapeOf(image)).toBe('png 400x400');
    const { info } = await sharp(image)
      .trim({ background: '#fff', threshold: 60 })
      .toBuffer({ resolveWithObject: true });
    for (const side of [info.width, info.height]) expect(Math.abs(side - 360)).toBeLessThanOrEqual(8);
    for (const at of [0.01, 0.08, 0.12, 0.9]) expectColour(await pixelAt(image, at, at), [...WHITE, 255], 1);
    expectColour(await pixelAt(image, 0.5, 0.5), COLOURS.red, 4);
  });

  test('trims exactly, pads around or inside the size, and leaves a picture without a border whole', async () => {
    const framed = await publish(
      quarters(100, 50)
        .extend({ left: 7, top: 30, right: 60, bottom: 1, background: '#000' })
        .png()
        .toBuffer(),
    );
    expect(await shapeOf(await render(framed, { trim: true }))).toBe('webp 100x50');
    expect(await shapeOf(await render(framed, { trim: true, padding: 10, rotate: 90 }))).toBe('webp 70x120');
    expect(await shapeOf(await render(framed, { trim: true, padding: 10, w: 60 }))).toBe('webp 60x40');
    for (const whole of [photo(300, 200), plain(300, 200, '#fff').png().toBuffer()])
      expect(await shapeOf(await render(await publish(whole), { trim: true }))).toBe('webp 300x200');
    const transform = { w: 20, padding: 10 };
    await problem(
      service.admin.send('POST', `/api/assets/${framed.id}/sign`, { transform }),
      400,
      'invalid_transform',
    );
  });

  test('places, sizes and fades a watermark, on every frame of an animation too', async () => {
    const { id: watermark } = await publish(plain(20, 10, '#000').png().toBuffer());
    const asset = await publish(plain(400, 200, '#fff').png().toBuffer());
    const corner = await render(asset, { watermark });
    expectColour(await pixelAt(corner, 0.85, 0.85), BLACK);
    expectColour(await pixelAt(corner, 0.7, 0.85), WHITE);
    const faded = await render(asset, {
      watermark,
      watermarkPosition: 'top-left',
      watermarkSize: 0.5,
      watermarkOpacity: 0.5,
      rotate: 90,
      format: 'jpeg',
    });
    expectColour(await pixelAt(faded, 0.45, 0.1), [128, 128, 128]);
    expectColour(await pixelAt(faded, 0.6, 0.1), WHITE);
    const moving = await render(await publish(animation(3, 80, 80)), {
      watermark,
      watermarkPosition: 'center',
      trim: true,
      padding: 4,
    });
    expectColour(await pixelAt(moving, 0.5, 0.5, { page: 2 }), BLACK, 30);
  });

  test.each(['jpeg', 'webp', 'png', 'avif'])(
    'keeps the creator and copyright in a %s, and nothing else',
    async (format) => {
      const IFD0 = { Artist: 'Ann <A> Lee', Copyright: 'Lee & Co', Model: 'Secret camera' };
      const asset = await publish(quarters(60, 40).withExif({ IFD0 }).jpeg().toBuffer());
      const kept = await render(asset, { format, keepCopyright: true });
      const { xmp, exif } = await sharp(kept).metadata();
      expect(String(xmp)).toContain('Ann &lt;A&gt; Lee');
      expect(String(exif)).toContain('Lee & Co');
      expect(kept.includes('Secret')).toBe(false);
      expect((await sharp(await render(asset, { format })).metadata()).exif).toBeUndefined();
    },
  );

  test.each([
    [600, 4000, 600],
    [4000, 300, 4000],
  ])('offers a %i×%i picture in srcset up to a width of %i', async (width, height, widest) => {
    const entries = srcset(await publish(photo(width, height)))
      .split(', ')
      .map((entry) => entry.split(' '));
    expect(entries.at(-1)[1]).toBe(`${widest}w`);
    for (const [url, size] of entries)
      expect(`${(await sharp(await download(url)).metadata()).width}w`).toBe(size);
  });

  test("refuses a panorama's widths for an ordinary picture", async () => {
    await problem(fetch(`${(await publish(photo())).url}?w=2560`), 403, 'signature_required');
  });
});

onStacks('a preset', (stack) => {
  const service = useService(stack);
  const save = (name, transform, who = service.admin) =>
    who.send('PUT', `/api/presets/${name}`, { transform });
  const publish = async (bytes, who = service.admin) => who.upload('a.png', await bytes, { isPublic: true });

  test('changes at once, however hot its URL, and makes every cache ask again', async () => {
    const url = imageUrl(await publish(photo()), { preset: 'card' });
    await problem(fetch(url), 404, 'preset_not_found');
    await json(save('card', { w: 100, h: 100 }));
    for (let count = 0; count < 6; count++) await download(url);
    const { headers } = await fetch(url);
    expect([headers.get('cache-control'), headers.get('last-modified')]).toEqual(['public, no-cache', null]);
    const conditional = { headers: { 'if-none-match': headers.get('etag') } };
    expect(await statusOf(url, conditional)).toBe(304);
    // Another node's change reaches this one only through the database.
    await service.db
      .updateTable('presets')
      .set({ transform: '{"w":50}' })
      .where('name', '=', 'card')
      .execute();
    expect(await shapeOf(await download(url, conditional))).toBe('webp 50x33');
  });

  test('belongs to one organisation, which can change or delete a built-in one', async () => {
    const other = await service.person();
    await json(save('product', { w: 10 }, other));
    expect((await other.send('DELETE', '/api/presets/thumbnail')).status).toBe(204);
    const builtIn = async (who) =>
      (await who.get('/api/presets')).items.filter((preset) => preset.isBuiltIn).map(({ name }) => name);
    expect(await builtIn(other)).toEqual(['marketplace', 'social-card', 'social-square']);
    expect(await builtIn(service.admin)).toHaveLength(5);
    await problem(
      fetch(imageUrl(await publish(photo(), other), { preset: 'thumbnail' })),
      404,
      'preset_not_found',
    );
    await problem(save('x', { blurr: 1 }), 400, 'invalid_transform');
    expect((await save('No%20Spaces', { w: 1 })).status).toBe(422);
  });

  test("gives a private thumbnail's link no more detail than the thumbnail", async () => {
    const asset = await service.admin.upload('a.jpg', await photo(900, 600));
    await json(save('large', { w: 800, dpr: 2 }));
    expect(await shapeOf(await download(`${asset.variants.xs.url}&preset=large`))).toBe('webp 160x107');
    expect(await shapeOf(await download(imageUrl(asset, { preset: 'large' })))).toBe('webp 900x600');
  });

  test.each([true, false])(
    'has a link that cannot be edited into the clean picture (public: %p)',
    async (isPublic) => {
      const logo = await service.admin.upload('logo.png', await plain(8, 8, '#000').png().toBuffer());
      await json(save('proof', { w: 200, watermark: logo.id, watermarkPosition: 'center' }));
      const asset = await service.admin.upload('a.jpg', await photo(), { isPublic });
      const { url } = await service.admin.sign(asset, { preset: 'proof', permanent: isPublic });
      expectColour(await pixelAt(await download(url), 0.5, 0.5), BLACK);
      expect(url).not.toContain(new URL(asset.url).pathname.split('/').at(-2));
      const stripped = url.replace('preset=proof', '');
      const edited = [
        stripped,
        url.replace('=proof', '=product'),
        `${url}&watermarkOpacity=0.01`,
        `${url}&crop=0,0,9,9`,
      ];
      for (const from of [url, stripped])
        for (const name of ['full.webp', 'original.jpg', 'favicon.ico'])
          edited.push(from.replace('preset.webp', name));
      for (const attempt of edited) expect([403, 404], attempt).toContain(await statusOf(attempt));
    },
  );

  test('takes only a readable image as its watermark, and fails while that is unavailable', async () => {
    const { admin } = service;
    const foreign = await publish(photo(), await service.person());
    const member = await service.person({ role: 'member', organisation: admin.organisation });
    const logo = await admin.upload('logo.jpg', await photo());
    for (const { id } of [foreign, await admin.upload('a.txt', 'a')])
      await problem(save('marked', { watermark: id }), 400, 'invalid_transform');
    const own = await publish(photo(), member);
    await problem(
      member.send('POST', `/api/assets/${own.id}/sign`, { transform: { watermark: logo.id } }),
      400,
      'invalid_transform',
    );

    await json(save('marked', { watermark: logo.id, watermarkPosition: 'center' }));
    const url = imageUrl(own, { preset: 'marked' });
    await download(url);
    await json(
      admin.send('PUT', `/api/assets/${logo.id}/content`, await plain(9, 9, '#000').png().toBuffer()),
    );
    expectColour(await pixelAt(await download(url), 0.5, 0.5), BLACK);
    await admin.send('DELETE', `/api/assets/${logo.id}`);
    expect((await problem(fetch(url), 409, 'watermark_unavailable')).detail).toContain('trash');
    const { original } = await json(admin.send('POST', `/api/assets/${logo.id}/restore`));
    await download(url);
    await service.db
      .updateTable('blobs')
      .set({ verdict: 'infected', finding: 'Test' })
      .where('sha256', '=', original.sha256)
      .execute();
    expect((await problem(fetch(url), 409, 'watermark_unavailable')).detail).toContain('quarantine');
  });
});
