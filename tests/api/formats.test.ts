import { describe, expect, test } from 'bun:test';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { $ } from 'bun';
import sharp from 'sharp';
import { thumbHashToAverageRGBA } from 'thumbhash';
import { download, statusOf } from '../support/client.ts';
import { pdfOf } from '../support/documents.ts';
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
import { lacks } from '../support/needs.ts';
import { spawnService } from '../support/process.ts';
import { useService } from '../support/service.ts';
import { newInstallation, onStacks, SQLITE_LOCAL, scratchFolder } from '../support/stacks.ts';

const { red, green, blue, yellow } = COLOURS;
const mostOf = (bytes) => bytes.subarray(0, bytes.length * 0.9);
const fixture = (name) => Bun.file(join(import.meta.dir, '../fixtures', name)).bytes();
const svg = (body, size = 'width="120" height="80"') =>
  `<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink" ${size}>${body}</svg>`;
const SQUARES = UPRIGHT.map(
  (colour, n) =>
    `<rect x="${(n % 2) * 60}" y="${n < 2 ? 0 : 40}" width="60" height="40" fill="rgb(${colour})"/>`,
).join('');

async function encoded(name, input, ...options) {
  const folder = scratchFolder();
  await Bun.write(join(folder, 'in'), input);
  await $`ffmpeg -v error ${options} ${name}`.cwd(folder);
  return Bun.file(join(folder, name)).bytes();
}

describe('an image', () => {
  const service = useService(SQLITE_LOCAL);
  const upload = (bytes) => service.admin.upload('unlabelled.jpg', bytes);
  const deep = (profile) => quarters(120, 80).toColourspace('rgb16').withIccProfile(profile);

  test.each([
    ['AVIF', 'image/avif', () => quarters(120, 80).avif({ quality: 90, effort: 0 }).toBuffer()],
    ['AVIF in Display P3 by name', 'image/avif', () => fixture('p3-named.avif')],
    ['TIFF', 'image/tiff', () => quarters(120, 80).tiff({ compression: 'lzw' }).toBuffer()],
    [
      'tiled BigTIFF',
      'image/tiff',
      () => quarters(120, 80).tiff({ bigtiff: true, tile: true, compression: 'deflate' }).toBuffer(),
    ],
    [
      '16-bit TIFF with a P3 profile',
      'image/tiff',
      () => deep('p3').tiff({ compression: 'none' }).toBuffer(),
    ],
    ['16-bit PNG with an sRGB profile', 'image/png', () => deep('srgb').png().toBuffer()],
    ['16-bit PNG with a P3 profile', 'image/png', () => deep('p3').png().toBuffer()],
    [
      'TIFF whose directory lies far in',
      'image/tiff',
      () => quarters(900, 600).tiff({ compression: 'none' }).toBuffer(),
    ],
    [
      'PNG with a long note before its pixels',
      'image/png',
      () =>
        quarters(120, 80)
          .withXmp(`<x>${randomBytes(150_000).toString('hex')}</x>`)
          .png()
          .toBuffer(),
    ],
    ['progressive JPEG', 'image/jpeg', () => quarters(120, 80).jpeg({ progressive: true }).toBuffer()],
    ['HEIC with a P3 profile', 'image/heic', () => fixture('p3-profile.heic')],
    ['HEIC in Display P3 by name', 'image/heic', () => fixture('p3-named.heic')],
    ['10-bit HEIC', 'image/heic', () => fixture('ten-bit.heic')],
    ['SVG', 'image/svg+xml', () => svg(SQUARES)],
    ['SVG with only a viewBox', 'image/svg+xml', () => svg(SQUARES, 'viewBox="0 0 120 80"')],
    [
      'SVG of a vast size',
      'image/svg+xml',
      () => svg(SQUARES, 'viewBox="0 0 120 80" width="60000" height="40000"'),
    ],
    [
      'SVG after a long comment',
      'image/svg+xml',
      () => `\ufeff<?xml version="1.0"?>\n<!-- ${'licence '.repeat(900)} -->\n${svg(SQUARES)}`,
    ],
    [
      'SVG in UTF-16',
      'image/svg+xml',
      () => Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${svg(SQUARES)}`, 'utf16le'),
    ],
    [
      'SVG in Latin-1',
      'image/svg+xml',
      () =>
        Buffer.from(
          `<?xml version="1.0" encoding="ISO-8859-1"?>${svg(`<title>é</title>${SQUARES}`)}`,
          'latin1',
        ),
    ],
  ])('in %s keeps its picture and colours, also when transformed', async (_, mimeType, make) => {
    const asset = await upload(await make());
    expect(asset).toMatchObject({ mimeType: 'image/webp', original: { mimeType }, warnings: [] });
    await expectQuarters(await download(asset.url));
    await expectQuarters(await download(`${asset.url}&w=96&format=png`));
  });

  test('in HEIC keeps its transparency', async () => {
    const asset = await upload(await fixture('transparent.heic'));
    expect([asset.metadata.hasAlpha, (await pixelAt(await download(asset.url), 0.1, 0.5))[3]]).toEqual([
      true,
      0,
    ]);
  });

  test.each(['jpeg', 'png', 'tiff'])('in grey %s stays grey', async (format) => {
    const grey = sharp({
      create: { width: 30, height: 30, channels: 3, background: '#606060' },
    }).toColourspace(format === 'jpeg' ? 'b-w' : 'grey16');
    const asset = await upload(await grey.toFormat(format, { compression: 'none' }).toBuffer());
    expectColour(await pixelAt(await download(asset.url), 0.5, 0.5), [96, 96, 96], 3);
  });

  test.each(['webp', 'png', 'tiff', 'avif'])('in %s is turned upright once', async (format) => {
    const asset = await upload(
      await quarters(120, 80).withMetadata({ orientation: 6 }).toFormat(format, { quality: 95 }).toBuffer(),
    );
    expect(asset.original).toMatchObject({ width: 80, height: 120 });
    await expectQuarters(await download(asset.url), [blue, red, yellow, green]);
  });

  test.skipIf(lacks('ffmpeg'))('in animated PNG keeps its frames', async () => {
    const asset = await upload(
      await encoded('a.apng', await animation(6, 60, 40), '-i', 'in', '-plays', '2'),
    );
    for (const url of [asset.url, `${asset.url}&w=32`]) {
      const image = await download(url);
      expect(await sharp(image).metadata()).toMatchObject({ pages: 6, loop: 2, delay: Array(6).fill(70) });
      for (const page of [0, 1, 5]) expectColour(await pixelAt(image, 0.5, 0.5, { page }), UPRIGHT[page % 4]);
    }
  });

  test('in SVG fetches nothing, and draws what it carries', async () => {
    let requests = 0;
    const picture = await quarters(120, 80).png().toBuffer();
    await using site = Bun.serve({
      hostname: '127.0.0.1',
      port: 0,
      fetch: () => new Response(picture, { status: ++requests && 200 }),
    });
    const onDisk = join(scratchFolder(), 'private.png');
    await Bun.write(onDisk, picture);
    const drawn = async (href) =>
      download((await upload(svg(`<image x:href="${href}" width="120" height="80"/>`))).url);
    for (const href of [site.url.href, `file://${onDisk}`, onDisk])
      expect((await pixelAt(await drawn(href), 0.2, 0.2))[3]).toBe(0);
    expect(requests).toBe(0);
    await expectQuarters(await drawn(`data:image/png;base64,${picture.toString('base64')}`));
  });

  test('tells its date, camera, colour and placeholder, but not its position', async () => {
    const exif = {
      IFD0: { Make: 'NIKON CORPORATION', Model: 'NIKON D850' },
      IFD2: { DateTimeOriginal: '2024:02:29 23:10:05', OffsetTimeOriginal: '-08:00' },
      IFD3: { GPSLatitude: '51/1 30/1 0/1' },
    };
    const { metadata } = await upload(
      await quarters(100, 100)
        .extend({ right: 300, background: `rgb(${blue})` })
        .withExif(exif)
        .jpeg()
        .toBuffer(),
    );
    const { placeholder, dominantColor, ...rest } = metadata;
    expect(rest).toEqual({
      width: 400,
      height: 100,
      format: 'webp',
      hasAlpha: false,
      camera: 'NIKON D850',
      takenAt: '2024-02-29T23:10:05-08:00',
    });
    expectColour([...Buffer.from(dominantColor.slice(1), 'hex')], blue, 4);
    const { r, g, b } = thumbHashToAverageRGBA(Buffer.from(placeholder, 'base64'));
    expectColour(
      [r, g, b].map((value) => value * 255),
      [55, 76, 187],
      12,
    );
  });

  test('with an unset camera clock has no date', async () => {
    const { metadata } = await upload(
      await quarters(20, 20)
        .withExif({ IFD2: { DateTimeOriginal: '0000:00:00 00:00:00' } })
        .jpeg()
        .toBuffer(),
    );
    expect(metadata).not.toHaveProperty('takenAt');
  });

  test.each([
    [
      'PNG that is cut short',
      'image_truncated',
      async () => (await quarters(400, 400).png({ compressionLevel: 0 }).toBuffer()).subarray(0, 300_000),
    ],
    [
      'WebP that is cut short',
      'image_truncated',
      async () => mostOf(await quarters(800, 600).webp().toBuffer()),
    ],
    ['GIF animation that is cut short', 'image_truncated', async () => mostOf(await animation(9, 300, 300))],
    ['JPEG with a hole', 'image_damaged', async () => (await photo(800, 600)).fill(0x55, 3000, 3300)],
  ])('that is a %s is shown with a warning', async (_, code, make) => {
    const asset = await upload(await make());
    expect(asset.warnings).toMatchObject([{ code }]);
    expectColour(await pixelAt(await download(asset.url), 0.2, 0.1), red);
    expectColour(await pixelAt(await download(`${asset.url}&w=200&format=png`), 0.2, 0.1), red);
  });

  test.each([
    ['HEIC', async () => (await fixture('p3-profile.heic')).subarray(0, 200)],
    ['SVG', async () => '<svg xmlns="http://www.w3.org/2000/svg"><g></svg'],
  ])('that is a broken %s is kept as a plain file', async (_, make) => {
    expect(await upload(await make())).toMatchObject({ warnings: [{ code: 'image_unreadable' }] });
  });

  test('past the limits is judged by its header, and kept as a plain file', async () => {
    const vast = await quarters(8, 8).png().toBuffer();
    for (const at of [16, 20]) vast.writeUInt32BE(60_000, at);
    vast.writeUInt32BE(crc32(vast.subarray(12, 29)), 29);
    const [first, second] = [await upload(vast), await upload(await animation(2001, 2, 2))];
    expect([first, second].map(({ warnings }) => warnings[0].code)).toEqual([
      'image_too_large',
      'image_too_large',
    ]);
    expect([first.warnings[0].message, second.warnings[0].message]).toEqual([
      expect.stringContaining('260 megapixels'),
      expect.stringContaining('limit is 2000'),
    ]);
  });

  test('of 200 megapixels works', async () => {
    const asset = await upload(
      await quarters(160, 120)
        .resize(16_320, 12_240, { kernel: 'nearest' })
        .withMetadata({ orientation: 6 })
        .jpeg({ optimiseCoding: false })
        .toBuffer(),
    );
    expect(await shapeOf(await download(asset.url))).toBe('webp 1440x1920');
    await expectQuarters(await download(asset.url), [blue, red, yellow, green]);
  });
});

onStacks('a preview', (stack) => {
  const service = useService(stack);

  test("of a PDF shows its first page and counts all, and the file's URL stays the PDF", async () => {
    const bytes = pdfOf([red, blue, green]);
    const asset = await service.admin.upload('a.pdf', bytes, { isPublic: true });
    expect(asset).toMatchObject({
      mimeType: 'application/pdf',
      size: bytes.length,
      metadata: { pages: 3 },
      warnings: [],
    });
    expect(await download(asset.url)).toEqual(bytes);
    const preview = await download(asset.variants.md.url);
    expect(await shapeOf(preview)).toBe('webp 848x1200');
    await expectQuarters(preview, [red, red, [255, 255, 255], [255, 255, 255]]);
    expect(await shapeOf(await download(`${asset.variants.md.url}?w=320&format=jpeg`))).toBe('jpeg 320x453');
    expect((await service.admin.upload('b.pdf', pdfOf([red], { rotate: 90 }))).variants.md).toMatchObject({
      width: 1200,
      height: 848,
    });
  });

  test('that cannot be made costs only a warning', async () => {
    const asset = await service.admin.upload('a.pdf', '%PDF-1.4 and no more');
    expect([asset.warnings[0].code, asset.variants, await statusOf(asset.url)]).toEqual([
      'preview_failed',
      {},
      200,
    ]);
  });

  test.skipIf(lacks('ffmpeg')).each([
    ['a.mp4', 2.5],
    ['a.webm', 0.4],
  ])('of the video %s is a poster, with the duration', async (name, duration) => {
    const video = await encoded(
      name,
      await quarters(320, 240).png().toBuffer(),
      '-loop',
      '1',
      '-f',
      'image2',
      '-r',
      '10',
      '-i',
      'in',
      '-t',
      duration,
      '-pix_fmt',
      'yuv420p',
    );
    const asset = await service.admin.upload(name, video);
    expect(asset).toMatchObject({
      mimeType: `video/${name.slice(2)}`,
      size: video.length,
      metadata: { duration, width: 320, height: 240 },
    });
    await expectQuarters(await download(asset.variants.sm.url));
  });
});

test.skipIf(lacks('ffmpeg'))('without ffmpeg a video is a plain file, with no warning', async () => {
  await using service = await spawnService(await newInstallation(SQLITE_LOCAL, { PATH: scratchFolder() }));
  const asset = await (await service.person()).upload(
    'a.mp4',
    await encoded('a.mp4', await animation(3, 64, 64), '-i', 'in'),
  );
  expect([asset.mimeType, asset.variants, asset.warnings]).toEqual(['video/mp4', {}, []]);
});
