import { beforeAll, describe, expect, test } from 'bun:test';
import { join } from 'node:path';
import sharp from 'sharp';
import { describeHeicDecoder } from '../../src/features/_core/images/index.ts';
import { decodeWithLibheif } from '../../src/features/_core/images/worker/heic/libheif.ts';
import { clap, encodeTiles, heicFile, iccProfile, imir, irot, nclx } from '../support/heic.ts';
import { lacks } from '../support/needs.ts';
import { useDecoder } from '../support/pictures.ts';
import { scratchFolder } from '../support/stacks.ts';

const withSystem = useDecoder();
const withWebAssembly = useDecoder({ usesSystemDecoder: false });

/** Smooth, strongly coloured, and different in every direction. */
function gradient(width, height) {
  const data = Buffer.alloc(width * height * 3);
  for (let y = 0, at = 0; y < height; y++)
    for (let x = 0; x < width; x++, at += 3)
      data.set([20 + (x * 220) / width, 20 + (y * 220) / height, 60], at);
  return sharp(data, { raw: { width, height, channels: 3 } })
    .png({ compressionLevel: 0 })
    .toBuffer();
}

/** The lossy WebP accounts for a mean difference of about 2. */
async function expectSamePicture(actual, expected) {
  const [a, b] = await Promise.all(
    [sharp(actual), expected].map((image) => image.removeAlpha().raw().toBuffer({ resolveWithObject: true })),
  );
  expect([a.info.width, a.info.height]).toEqual([b.info.width, b.info.height]);
  const difference = a.data.reduce((sum, value, at) => sum + Math.abs(value - b.data[at]), 0);
  expect(difference / a.data.length).toBeLessThan(3);
}

/** Decodes with the system's library and in WebAssembly, which must agree to the byte. */
async function decode(file) {
  const [system, portable] = await Promise.all(
    [withSystem, withWebAssembly].map((use) => use(file, 'image/heic')),
  );
  expect(system).toEqual(portable);
  return system;
}

async function byLibheif(file) {
  const path = join(scratchFolder(), 'a.heic');
  await Bun.write(path, file);
  const { data, width, height } = await decodeWithLibheif(path);
  return sharp(data, { raw: { width, height, channels: 4 } });
}

test('the operator is told when the system decoder is turned off', () => {
  expect(describeHeicDecoder({ usesSystemDecoder: false })).toEqual({
    decoder: 'webassembly',
    message: 'HEIC is decoded in WebAssembly. HEIC_SYSTEM_DECODER is off.',
  });
});

describe.skipIf(lacks('ffmpeg', 'libde265'))('a HEIC of tiles', () => {
  let picture;
  let encoded;
  beforeAll(async () => {
    picture = await gradient(171, 110);
    encoded = await encodeTiles(picture);
  });

  test("is decoded by the system's library where there is one", () => {
    expect(describeHeicDecoder({ usesSystemDecoder: true })).toEqual({
      decoder: 'system',
      message: expect.stringMatching(/libde265 \d+\.\d+/),
    });
  });

  test.each([
    ['nothing', []],
    ['a quarter turn', [irot(1)]],
    ['a half turn', [irot(2)]],
    ['a mirror', [imir(0)]],
    ['the other mirror', [imir(1)]],
    ['a turn and a mirror', [irot(3), imir(0)]],
    ['a turn and the other mirror', [irot(1), imir(1)]],
    ['a mirror before a turn', [imir(1), irot(1)]],
    ['a crop and a turn', [clap(91, 70, 30, -10), irot(3)]],
    ['a crop at an odd pixel', [clap(91, 70, 31, -9)]],
  ])('with %s looks as libheif shows it', async (_, properties) => {
    const file = heicFile(encoded, properties);
    const { full, codes } = await decode(file);
    expect(codes).toEqual([]);
    await expectSamePicture(full, await byLibheif(file));
  });

  test.each([
    ['BT.709 in video range', { matrix: 'bt709', range: 'tv' }, nclx(1, 13, 1, false)],
    ['10-bit 4:2:2 BT.2020', { format: 'yuv422p10le', matrix: 'bt2020nc' }, nclx(1, 13, 9, true)],
    ['RGB planes', { format: 'gbrp' }, nclx(1, 13, 0, true)],
  ])('in %s keeps its colours, whether the container or the stream names them', async (_, options, colr) => {
    const tiles = await encodeTiles(picture, options);
    for (const properties of [[], [colr]])
      await expectSamePicture((await decode(heicFile(tiles, properties))).full, sharp(picture));
  });

  test("follows the container's matrix and range rather than the stream's", async () => {
    const file = heicFile(encoded, [nclx(1, 13, 1, false)]);
    await expectSamePicture((await decode(file)).full, await byLibheif(file));
  });

  test('in grey stays grey', async () => {
    const grey = await sharp(picture).modulate({ saturation: 0 }).toBuffer();
    const { full } = await decode(heicFile(await encodeTiles(grey, { format: 'gray' })));
    await expectSamePicture(full, sharp(grey));
  });

  test('in Display P3 is converted, by profile or by name, at any depth and wherever its boxes are', async () => {
    const inP3 = await sharp(picture).withIccProfile('p3').toBuffer();
    const stored = await sharp(inP3, { ignoreIcc: true }).toBuffer();
    const colours = [iccProfile((await sharp(inP3).metadata()).icc), nclx(12, 13, 6, true)];
    const tiles = await encodeTiles(stored, { format: 'yuv420p10le' });
    for (const [index, colr] of colours.entries())
      await expectSamePicture((await decode(heicFile(tiles, [colr], index === 1))).full, sharp(picture));
  });

  test('that is large is decoded on several threads, and scaled', async () => {
    const large = await gradient(2000, 510);
    const file = heicFile(await encodeTiles(large, { side: 256 }), [irot(3)]);
    await expectSamePicture((await decode(file)).full, sharp(large).resize(1920).rotate(90));
  });

  test('that is cut short, or has a damaged tile, shows the other tiles and warns', async () => {
    const last = encoded.tiles.at(-1);
    const damaged = heicFile({ ...encoded, tiles: encoded.tiles.with(-1, Buffer.alloc(last.length)) });
    for (const [file, code] of [
      [heicFile(encoded).subarray(0, -10), 'image_truncated'],
      [damaged, 'image_damaged'],
    ]) {
      const { full, codes } = await decode(file);
      expect(codes).toEqual([code]);
      const top = { left: 0, top: 0, width: 171, height: 56 };
      await expectSamePicture(await sharp(full).extract(top).png().toBuffer(), sharp(picture).extract(top));
      const corner = await sharp(full).extract({ left: 160, top: 100, width: 1, height: 1 }).raw().toBuffer();
      for (const value of corner) expect(Math.abs(value - 128)).toBeLessThan(4);
    }
  });
});
