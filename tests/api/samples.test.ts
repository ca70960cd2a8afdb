import { describe, expect, test } from 'bun:test';
import { readdirSync } from 'node:fs';
import sharp from 'sharp';
import { download, formOf, json } from '../support/client.ts';
import { difference, expectColour, pixelAt, shapeOf } from '../support/images.ts';
import { lacks, sample } from '../support/needs.ts';
import { useService } from '../support/service.ts';
import { onStacks, POSTGRES_LOCAL, POSTGRES_S3, SQLITE_LOCAL, SQLITE_S3 } from '../support/stacks.ts';

onStacks(
  'a phone photo',
  (stack) => {
    const service = useService(stack);
    test('comes back as a 1920×823 WebP without its position', async () => {
      const bytes = await sample('photos/nokia-9mp.jpg');
      const asset = await service.admin.upload('nokia-9mp.jpg', bytes);
      const image = await download(asset.url);
      expect(await shapeOf(image)).toBe('webp 1920x823');
      expect((await sharp(image).metadata()).exif).toBeUndefined();
      expect(await difference(image, bytes)).toBeLessThan(2);
      expect((await download(asset.original.url)).equals(bytes)).toBe(true);
    });
  },
  { stacks: [SQLITE_LOCAL, POSTGRES_S3, SQLITE_S3, POSTGRES_LOCAL], needs: ['samples'] },
);

describe.skipIf(lacks('samples'))('the sample', () => {
  const service = useService(SQLITE_LOCAL);
  const upload = async (path) => service.admin.upload(path, await sample(path));
  const published = async (path) => download((await upload(path)).url);

  test.each([
    ['photos/iphone-12mp.jpg', '1440x1920', []],
    ['photos/pigeon-6mp.jpg', '1920x1276', []],
    ['made/tall.png', '81x1920', []],
    ['made/odd-scan-header.jpg', '600x400', []],
    ['made/cut-short.jpg', '600x400', ['image_truncated']],
  ])('%s is %s', async (path, size, warnings) => {
    const asset = await upload(path);
    expect(await shapeOf(await download(asset.url))).toBe(`webp ${size}`);
    expect(asset.warnings.map(({ code }) => code)).toEqual(warnings);
  });

  test('HEIC is the same upright picture as its JPEG, whatever it is called', async () => {
    const asset = await service.admin.upload('IMG_1.jpg', await sample('photos/iphone-12mp.HEIC'));
    expect(asset.metadata).toMatchObject({
      width: 1440,
      height: 1920,
      camera: 'Apple iPhone 13 Pro Max',
      takenAt: '2022-02-16T12:55:41+01:00',
    });
    expect(
      await difference(await download(asset.url), await published('photos/iphone-12mp.jpg')),
    ).toBeLessThan(1);
  });

  test('transparent PNG is white in the corners as JPEG, and a tall one is scaled to fit WebP', async () => {
    expectColour(
      await pixelAt(await download(`${(await upload('made/transparent.png')).url}&format=jpeg`), 0, 0),
      [255, 255, 255],
      2,
    );
    const { url } = await service.admin.sign(await upload('made/tall.png'), { transform: { w: 2000 } });
    expect((await sharp(await download(url)).metadata()).height).toBe(16_383);
  });

  test.each([2, 3, 4, 5, 6, 7, 8])('in orientation %i is upright', async (n) => {
    const image = await published(`orientation/Landscape_${n}.jpg`);
    expect(await shapeOf(image)).toBe('webp 1800x1200');
    expect(await difference(image, await sample('orientation/Landscape_1.jpg'))).toBeLessThan(3);
  });

  test('PNG of every depth and colour type keeps its picture and transparency', async () => {
    const names = readdirSync(`${process.env.SAMPLES_DIR}/png`).filter((name) => name.endsWith('.png'));
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      const [bytes, image] = [await sample(`png/${name}`), await published(`png/${name}`)];
      expect(await shapeOf(image)).toBe('webp 32x32');
      // These files declare a gamma of 1, which a browser applies and sharp does not.
      const { data, info } = await sharp(bytes).ensureAlpha().raw().toBuffer({ resolveWithObject: true });
      const shown = data.map((value, at) => (at % 4 === 3 ? value : 255 * (value / 255) ** (1 / 2.2)));
      const expected = await sharp(shown, { raw: info }).png().toBuffer();
      expect(await difference(image, expected), name).toBeLessThan(25);
      expect((await sharp(image).stats()).isOpaque, name).toBe((await sharp(bytes).stats()).isOpaque);
    }
  });

  test.each([
    ['made/cmyk.jpg', [176, 68, 45]],
    ['made/display-p3.jpg', [224, 48, 32]],
  ])('%s keeps its colour', async (path, colour) =>
    expectColour(await pixelAt(await published(path), 0.5, 0.5), colour, 5),
  );

  test('animation keeps its 100 frames', async () => {
    const found = await sharp(await published('made/animated.gif')).metadata();
    expect(found).toMatchObject({
      format: 'webp',
      width: 120,
      height: 170,
      pages: 100,
      delay: Array(100).fill(50),
    });
  });

  test('CSV labelled as a workbook stays a CSV', async () => {
    const bytes = await sample('made/prices.csv');
    const asset = await json(
      service.admin.send('POST', '/api/uploads', formOf('prices.csv', bytes, {}, 'application/vnd.ms-excel')),
      201,
    );
    expect(asset.mimeType).toBe('text/csv');
    expect((await download(asset.url)).equals(bytes)).toBe(true);
  });
});
