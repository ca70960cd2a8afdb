import { describe, expect, test } from 'bun:test';
import { join } from 'node:path';
import { $ } from 'bun';
import sharp from 'sharp';
import { looksLikeGraphic } from '../../src/features/_core/images/worker/lossless.ts';
import { readPixels } from '../../src/features/_core/images/worker/pixels.ts';
import { readChunks, writeChunks } from '../../src/features/_core/images/worker/png-chunks.ts';
import { expectColour, pixelAt } from '../support/images.ts';
import { lacks, sample } from '../support/needs.ts';
import { useDecoder } from '../support/pictures.ts';
import { scratchFolder } from '../support/stacks.ts';

const decode = useDecoder();
const RED = [200, 60, 50];
/** RED in BT.2020, with its white at 203 cd/m². */
const RED_IN_PQ = [123, 87, 73];
const flat = ([r, g, b], width = 64, height = 64) =>
  sharp({ create: { width, height, channels: 3, background: { r, g, b } } });
const centre = async (bytes, type) => pixelAt((await decode(bytes, type)).full, 0.5, 0.5);
const words = (...values) => Buffer.from(new Uint32Array(values).buffer).swap32();

async function pngWith(image, chunks) {
  const added = Object.entries(chunks).map(([type, data]) => ({ type, data: Buffer.from(data) }));
  return writeChunks(readChunks(await image.toBuffer()).toSpliced(1, 0, ...added));
}

async function ffmpeg(name, picture, options) {
  const folder = scratchFolder();
  await picture.png().toFile(join(folder, 'in.png'));
  await $`ffmpeg -v error -loop 1 -i in.png ${options.split(' ')} ${name}`.cwd(folder);
  return Bun.file(join(folder, name)).bytes();
}

describe('a PNG', () => {
  const gAMA = words(100_000);
  const cHRM = words(31_270, 32_900, 68_000, 32_000, 26_500, 69_000, 15_000, 6000);
  const LINEAR_RED = [147, 12, 8];
  const P3_RED = [185, 71, 58];

  test.each([
    ['gAMA', flat(LINEAR_RED).png(), { gAMA }],
    ['gAMA and a palette', flat(LINEAR_RED).png({ palette: true }), { gAMA }],
    ['gAMA and 16 bits', flat(LINEAR_RED).toColourspace('rgb16').png(), { gAMA }],
    ['the gAMA of sRGB', flat(RED).png(), { gAMA: words(45_455) }],
    ['cHRM', flat([184, 73, 60]).png(), { gAMA: words(45_455), cHRM }],
    ['pixels, with cHRM but no gAMA', flat(RED).png(), { cHRM }],
    ['cICP of BT.709', flat([203, 70, 61]).png(), { cICP: [1, 1, 0, 1] }],
    ['cICP', flat(P3_RED).png(), { cICP: [12, 13, 0, 1] }],
    ['cICP of PQ', flat(RED_IN_PQ).toColourspace('rgb16').png(), { cICP: [9, 16, 0, 1] }],
    ['sRGB before gAMA', flat(RED).png(), { gAMA, cHRM, sRGB: [0] }],
    ['iCCP before gAMA', flat(RED).withIccProfile('p3').png(), { gAMA }],
    ['cICP before sRGB', flat(P3_RED).png(), { sRGB: [0], cICP: [12, 13, 0, 1] }],
  ])('is shown by its %s', async (_, image, chunks) => {
    expectColour(await centre(await pngWith(image, chunks), 'image/png'), RED, 4);
  });

  test('is shown by its cICP before its iCCP', async () => {
    const png = await pngWith(flat(RED).withIccProfile('p3').png(), { cICP: [1, 13, 0, 1] });
    expectColour(await centre(png, 'image/png'), P3_RED, 4);
  });

  test.each(['b-w', 'grey16'])('in %s keeps its transparency while its gamma is applied', async (space) => {
    const png = await pngWith(flat([55, 55, 55]).ensureAlpha(0.5).toColourspace(space).png(), { gAMA });
    expectColour(await centre(png, 'image/png'), [128, 128, 128, 128], 3);
  });

  test('in HDR keeps its highlights apart', async () => {
    const shown = [];
    for (const level of [148, 168, 192])
      shown.push(
        (
          await centre(await pngWith(flat([level, level, level]).png(), { cICP: [9, 16, 0, 1] }), 'image/png')
        )[0],
      );
    expect(shown[0]).toBeGreaterThan(220);
    expect(shown[1] - shown[0]).toBeGreaterThan(5);
    expect(shown[2] - shown[1]).toBeGreaterThan(5);
  });
});

test.each([16, 18])(
  'a HEIC with the HDR transfer %i looks like a PNG of the same pixels',
  async (transfer) => {
    const heic = Buffer.from(await Bun.file(join(import.meta.dir, '../fixtures/p3-named.heic')).bytes());
    const corner = async (primaries, curve) => {
      heic.set([0, primaries, 0, curve], heic.indexOf('colrnclx') + 8);
      return pixelAt((await decode(heic, 'image/heic')).full, 0.2, 0.2);
    };
    const png = await pngWith(flat(await corner(1, 13)).png(), { cICP: [9, transfer, 0, 1] });
    expectColour(await corner(9, transfer), await centre(png, 'image/png'), 6);
  },
);

describe.skipIf(lacks('ffmpeg'))('with ffmpeg,', () => {
  const hdr = (transfer) =>
    `-vf scale=out_color_matrix=bt2020 -pix_fmt yuv420p10le -colorspace bt2020nc -color_primaries bt2020 -color_trc ${transfer}`;
  const AV1 = '-c:v libaom-av1 -cpu-used 8 -crf 5';

  test.each([
    ['a PQ video', 'a.mkv', 'video/matroska', RED_IN_PQ, `-frames:v 1 -c:v ffv1 ${hdr('smpte2084')}`],
    [
      'an HLG video',
      'a.mkv',
      'video/matroska',
      [162, 79, 58],
      `-frames:v 1 -c:v ffv1 ${hdr('arib-std-b67')}`,
    ],
    ['a PQ AVIF', 'a.avif', 'image/avif', RED_IN_PQ, `-frames:v 1 ${AV1} ${hdr('smpte2084')}`],
  ])('%s is tone-mapped', async (_, name, type, stored, options) => {
    expectColour(await centre(await ffmpeg(name, flat(stored), options), type), RED, 12);
  });

  test.each([
    ['bt709', 1280, 720],
    ['bt601', 640, 480],
  ])('untagged video is read as %s at %i×%i', async (matrix, width, height) => {
    const options = `-frames:v 1 -vf scale=out_color_matrix=${matrix} -pix_fmt yuv420p -c:v mpeg4 -q:v 1`;
    expectColour(
      await centre(await ffmpeg('a.avi', flat(RED, width, height), options), 'video/x-msvideo'),
      RED,
      4,
    );
  });

  test.each([
    ['creation_time=2024-05-06T07:08:09Z', '2024-05-06T07:08:09Z'],
    ['com.apple.quicktime.creationdate=2024-05-06T09:08:09+0200', '2024-05-06T09:08:09+02:00'],
    ['creation_time=1970-01-01T00:00:01Z', undefined],
  ])('a video with %s has the right date', async (tag, takenAt) => {
    const video = await ffmpeg(
      'a.mov',
      flat(RED),
      `-frames:v 1 -c:v mpeg4 -movflags use_metadata_tags -metadata ${tag}`,
    );
    const { metadata } = await decode(video, 'video/quicktime');
    expect([metadata.width, metadata.takenAt]).toEqual([64, takenAt]);
  });

  test('an animated AVIF is published as a still, even if it holds none', async () => {
    const avif = Buffer.from(await ffmpeg('a.avif', flat(RED), `-frames:v 3 -pix_fmt yuv420p ${AV1}`));
    const withoutStill = Buffer.from(avif.toString('latin1').replace('meta', 'free'), 'latin1');
    for (const bytes of [avif, withoutStill]) {
      const { rendition, codes, full } = await decode(bytes, 'image/avif');
      expect([rendition, codes]).toEqual(['image', ['animation_dropped']]);
      expectColour(await pixelAt(full, 0.5, 0.5), RED);
    }
  });
});

describe('lossless WebP', () => {
  test('keeps every pixel of a code', async () => {
    const modules = Buffer.from(
      Array.from({ length: 33 * 33 }, (_, n) => (Bun.hash.crc32(`${n * n}`) & 1) * 255),
    );
    const png = await sharp(modules, { raw: { width: 33, height: 33, channels: 1 } })
      .resize(165, 165, { kernel: 'nearest' })
      .png()
      .toBuffer();
    const { full } = await decode(png, 'image/png');
    expect((await readPixels(sharp(full))).data.equals((await readPixels(sharp(png))).data)).toBe(true);
  });

  test.skipIf(lacks('samples'))('is not tried for a photo, even one on white', async () => {
    const photo = sharp(await sample('photos/pigeon-6mp.jpg')).resize(600);
    const onWhite = photo.clone().extend({ left: 500, right: 500, background: 'white' });
    for (const image of [photo, onWhite]) expect(looksLikeGraphic(await readPixels(image))).toBe(false);
  });
});

describe.skipIf(lacks('samples'))('the sample', () => {
  test.each([
    ['gamma-linear.png', 'image/png', 4],
    ['p3-cicp.png', 'image/png', 4],
    ['pq.avif', 'image/avif', 12],
    ['hlg.mov', 'video/quicktime', 35],
    ['embedded-webp.svg', 'image/svg+xml', 6],
  ])('%s has the right colours', async (name, type, tolerance) => {
    const { full } = await decode(await sample(`awkward/${name}`), type);
    expectColour(await pixelAt(full, 0.2, 0.2), RED, tolerance);
    expectColour(await pixelAt(full, 0.8, 0.2), [60, 160, 80], tolerance);
    expectColour(await pixelAt(full, 0.2, 0.8), [50, 80, 190], tolerance);
  });

  test('screenshot keeps its pixels, in fewer bytes', async () => {
    const png = await sample('awkward/code-screenshot.png');
    const { full } = await decode(png, 'image/png');
    expect(full.length).toBeLessThan(15_000);
    const [before, after] = await Promise.all(
      [png, full].map((it) => sharp(it).removeAlpha().raw().toBuffer()),
    );
    expect(after.equals(before)).toBe(true);
  });
});
