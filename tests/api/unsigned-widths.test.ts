import { describe, expect, test } from 'bun:test';
import { WIDTH_LADDER } from '../../src/client/index.ts';
import { download, problem } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { newObjectBucket } from '../support/objects.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

const NEXT_WIDTHS = [16, 32, 48, 64, 96, 128, 256, 384, 640, 750, 828, 1080, 1200, 1920, 2048, 3840];

describe('an unsigned URL', () => {
  const service = useService(SQLITE_LOCAL);
  const upload = async (width, height, isPublic = true) =>
    service.admin.upload('a.jpg', await photo(width, height), { isPublic });
  const address = (url, query) => `${url}${url.includes('?') ? '&' : '?'}${query}`;
  const shape = async (url, query) => shapeOf(await download(address(url, query)));
  const etag = async (url, query) =>
    (await fetch(address(url, query), { method: 'HEAD' })).headers.get('etag');

  test('takes every default width of Next.js with q=75, and the widest share one result', async () => {
    const { url } = await upload(2400, 1200);
    for (const w of NEXT_WIDTHS) {
      const width = Math.min(w, 1920);
      expect(await shape(url, `w=${w}&q=75`)).toBe(`webp ${width}x${width / 2}`);
    }
    const tags = await Promise.all([1920, 2048, 3840].map((w) => etag(url, `w=${w}&q=75`)));
    expect(tags).toEqual(Array(3).fill(expect.stringMatching(/\w/)));
    expect(new Set(tags).size).toBe(1);
    for (const query of ['w=751&q=75', 'w=750&q=76', 'w=2560&q=75', 'h=750&q=75'])
      await problem(fetch(address(url, query)), 403, 'signature_required');
  });

  test.each([true, false])('of a tall picture stops at the 1920 copy (public: %p)', async (isPublic) => {
    const asset = await upload(900, 3840, isPublic);
    for (const query of ['w=750', 'w=828', 'w=2048', 'w=3840', 'w=640&q=75', 'w=3840&format=png'])
      expect(await shape(asset.url, query)).toEndWith(' 450x1920');
    expect(await shape(asset.variants.xs.url, 'w=3840&q=75')).toBe(
      isPublic ? 'webp 450x1920' : 'webp 38x160',
    );
    // The widths of the first release limit only the width.
    expect(await shape(asset.url, 'w=480')).toBe('webp 480x2048');
  });

  test('stops at the 1920 copy by path, with a preset and after an edit, unlike a signed one', async () => {
    const { admin } = service;
    const bucket = await newObjectBucket(service, { isPublic: true, servesByPath: true }, admin);
    const asset = await admin.upload('a.jpg', await photo(2400, 1200), {
      isPublic: true,
      bucket: bucket.bucket,
    });
    expect(await shape(asset.pathUrl, 'w=3840&q=75')).toBe('webp 1920x960');
    await admin.send('PUT', '/api/presets/grey', { transform: { greyscale: true, dpr: 2 } });
    expect(await shape(asset.url, 'preset=grey&w=2048')).toBe('webp 1920x960');
    expect(await shape(asset.url, 'preset=marketplace&w=3840&q=75')).toBe('jpeg 1920x1920');
    const signed = await admin.sign(asset, { transform: { w: 2048, q: 75 }, permanent: true });
    expect(await shapeOf(await download(signed.url))).toBe('webp 2048x1024');
    const edited = await (await admin.send('PUT', `/api/assets/${asset.id}/edit`, { rotate: 90 })).json();
    expect(await shape(edited.url, 'w=2048')).toBe('webp 960x1920');
  });

  test('draws an SVG no larger than 1920 pixels', async () => {
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg" width="10" height="40"><rect width="5" height="5"/></svg>';
    const { url } = await service.admin.upload('a.svg', svg, { isPublic: true });
    expect(await shape(url, 'w=3840&q=75')).toBe('webp 480x1920');
  });
});

test('the manual and the client list the same widths, with those of Next.js among them', async () => {
  const page = await Bun.file(`${import.meta.dir}/../../docs/transforms.md`).text();
  expect(page.split('\n\n')[2].match(/\d+/g).map(Number)).toEqual(WIDTH_LADDER);
  expect(WIDTH_LADDER).toEqual(expect.arrayContaining(NEXT_WIDTHS));
});
