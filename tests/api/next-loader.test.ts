import { beforeAll, describe, expect, test } from 'bun:test';
import { imageUrl } from '../../src/client/index.ts';
import defaultLoader, { stowageLoader } from '../../src/next/index.ts';
import { download } from '../support/client.ts';
import { photo, shapeOf } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';

describe('the loader for next/image', () => {
  const service = useService(SQLITE_LOCAL);
  const load = async (src, width, quality) => shapeOf(await download(stowageLoader({ src, width, quality })));
  let open;
  let secret;
  beforeAll(async () => {
    await service.admin.patch('/api/buckets/default', { servesByPath: true });
    open = await service.admin.upload('a b#1.jpg', await photo(300, 150), { isPublic: true });
    secret = await service.admin.upload('b.jpg', await photo(300, 150));
  });

  test.each([
    [16, undefined, 'w=16&q=75', 'webp 16x8'],
    [100, 30, 'w=128&q=75', 'webp 128x64'],
    [256, 100, 'w=256', 'webp 256x128'],
    [9000, 75, 'w=3840&q=75', 'webp 300x150'],
  ])('turns the width %p and the quality %p into %s', async (width, quality, query, shape) => {
    expect(defaultLoader({ src: open.url, width, quality })).toBe(`${open.url}?${query}`);
    for (const src of [open.url, open.pathUrl, secret.url, secret.original.url])
      expect(await load(src, width, quality)).toBe(shape);
  });

  test('replaces the size in a query, and keeps the rest', async () => {
    expect(await load(`${open.url}?width=32&quality=75&utm_source=a#top`, 64)).toBe('webp 64x32');
    expect(await load(imageUrl(secret, { w: 32, format: 'png' }), 64)).toBe('png 64x32');
    expect(await load(imageUrl(open, { preset: 'thumbnail' }), 64)).toBe('webp 64x64');
    const link = await service.admin.sign(open, { preset: 'thumbnail', permanent: true });
    expect(await load(link.url, 64)).toBe('webp 64x64');
  });

  test('leaves a signed transform working', async () => {
    for (const [asset, options, shape] of [
      [open, { transform: { w: 50, h: 50 }, permanent: true }, 'webp 50x50'],
      [secret, { transform: { w: 32 } }, 'webp 32x16'],
      [secret, { transform: { format: 'png' } }, 'png 300x150'],
      [secret, { preset: 'thumbnail' }, 'webp 150x150'],
    ])
      expect(await load((await service.admin.sign(asset, options)).url, 64)).toBe(shape);
  });

  test("resizes an SVG's picture, and returns its vector and foreign sources unchanged", async () => {
    const svg =
      '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="10"><rect width="5" height="5"/></svg>';
    const logo = await service.admin.upload('logo.svg', svg, { isPublic: true });
    expect(await load(logo.url, 64)).toBe('webp 64x32');
    for (const src of [logo.vectorUrl, '/logo.png', 'https://other.example/b/full.webp?w=5', 'data:,', ''])
      expect(stowageLoader({ src, width: 64 })).toBe(src);
  });
});

// Next.js 15 refuses a module that has the directive anywhere else.
test.each(['react', 'next'])("the built stowage/%s has 'use client' only on its first line", async (name) => {
  const code = await Bun.file(`${import.meta.dir}/../../dist/${name}/index.js`).text();
  expect([...code.matchAll(/['"]use client['"]/g)].map(({ index }) => index)).toEqual([0]);
});
