import { beforeAll, describe, expect, test } from 'bun:test';
import { ColorSpace, CompressionMethod, ImageMagick, initializeImageMagick } from '@imagemagick/magick-wasm';
import sharp from 'sharp';
import { download, formOf } from '../support/client.ts';
import { COLOURS, expectColour, expectQuarters, pixelAt, quarters, shapeOf } from '../support/images.ts';
import { useService } from '../support/service.ts';
import { SQLITE_LOCAL } from '../support/stacks.ts';
import {
  ascii,
  longs,
  octets,
  rationals,
  shorts,
  signedRationals,
  stripTags,
  tiffFile,
} from '../support/tiff.ts';

const { red, green, blue, yellow } = COLOURS;
const TURNED_RIGHT = [blue, red, yellow, green];

/** Saves a picture in a format that sharp cannot write. */
async function saved(format, adjust = () => {}, image = quarters(120, 80).png()) {
  return ImageMagick.read(await image.toBuffer(), (picture) => {
    adjust(picture);
    return picture.write(format, (data) => Buffer.from(data));
  });
}

/** A flat RGB document with a fourth channel that is all zero. */
async function psdWithSelection() {
  const header = Buffer.alloc(40);
  header.write('8BPS\0\x01\0\0\0\0\0\0\0\x04\0\0\0\x50\0\0\0\x78\0\x08\0\x03');
  const planes = await Promise.all(
    [0, 1, 2].map((n) => quarters(120, 80).extractChannel(n).raw().toBuffer()),
  );
  return Buffer.concat([header, ...planes, Buffer.alloc(120 * 80)]);
}

function iconFile(pictures) {
  let offset = 6 + 16 * pictures.length;
  const entries = pictures.map(({ length }) => {
    offset += length;
    return Buffer.from(new Uint32Array([0, 0x20_0001, length, offset - length]).buffer);
  });
  return Buffer.concat([Buffer.from([0, 0, 1, 0, pictures.length, 0]), ...entries, ...pictures]);
}

/** Splits a JPEG into the tables and the scan data that an old-style TIFF stores separately. */
function splitJpeg(jpeg) {
  const parts = { quantisation: [], dc: [], ac: [] };
  for (let at = 2; ; ) {
    const end = at + 2 + jpeg.readUInt16BE(at + 2);
    const table = jpeg.subarray(at + 5, end);
    if (jpeg[at + 1] === 0xda) return { ...parts, scan: jpeg.subarray(end, -2) };
    if (jpeg[at + 1] === 0xdb) parts.quantisation.push(table);
    if (jpeg[at + 1] === 0xc4) parts[jpeg[at + 4] & 0x10 ? 'ac' : 'dc'].push(table);
    at = end;
  }
}

describe('an image', () => {
  const service = useService(SQLITE_LOCAL);
  const upload = (bytes, name = 'unlabelled') => service.admin.upload(name, bytes);
  const picture = async (asset) => download(asset.variants.md.url);
  beforeAll(async () =>
    initializeImageMagick(
      await Bun.file(new URL(import.meta.resolve('@imagemagick/magick-wasm/magick.wasm'))).bytes(),
    ),
  );

  const PSD = 'image/vnd.adobe.photoshop';
  const inP3 = () => quarters(120, 80).withIccProfile('p3').png();
  const set = (changes) => (image) => Object.assign(image, changes);
  const runLength = (image) => {
    image.colorType = 4;
    image.settings.compression = CompressionMethod.RLE;
  };

  test.each([
    ['BMP', 'image/bmp', () => saved('BMP')],
    ['BMP of OS/2', 'image/bmp', () => saved('BMP2')],
    ['run-length BMP', 'image/bmp', () => saved('BMP3', runLength)],
    ['BMP with a profile', 'image/bmp', () => saved('BMP', undefined, inP3())],
    ['ICO', 'image/x-icon', () => saved('ICO')],
    [
      'ICO with PNG entries',
      'image/x-icon',
      async () =>
        iconFile(
          await Promise.all(
            [12, 120, 48].map((w) =>
              quarters(w, (w / 3) * 2)
                .png()
                .toBuffer(),
            ),
          ),
        ),
    ],
    ['PSD', PSD, () => saved('PSD')],
    ['PSB', PSD, () => saved('PSB')],
    ['16-bit PSD', PSD, () => saved('PSD', set({ depth: 16 }))],
    ['PSD with a saved selection', PSD, psdWithSelection],
    ['CMYK PSD', PSD, () => saved('PSD', set({ colorSpace: ColorSpace.CMYK }))],
    ['Lab PSD', PSD, () => saved('PSD', set({ colorSpace: ColorSpace.Lab }))],
    ['PSD with a profile', PSD, () => saved('PSD', undefined, inP3())],
    ['JPEG XL', 'image/jxl', () => saved('JXL', set({ quality: 95 }))],
    ['JPEG XL with a profile', 'image/jxl', () => saved('JXL', set({ quality: 100 }), inP3())],
    ['JPEG 2000', 'image/jp2', () => saved('JP2')],
    ['a bare JPEG 2000 codestream', 'image/j2c', () => saved('J2K')],
  ])('in %s gets variants and transforms, and keeps its own bytes at url', async (_, mimeType, make) => {
    const bytes = await make();
    const asset = await upload(bytes);
    expect(asset).toMatchObject({ mimeType, warnings: [], variants: { md: { width: 120, height: 80 } } });
    expect(await download(asset.url)).toEqual(bytes);
    await expectQuarters(await picture(asset));
    await expectQuarters(await download(`${asset.variants.md.url}&w=96&format=png`));
  });

  test.each(['BMP', 'ICO', 'PSD', 'JXL', 'JP2'])('in %s keeps its transparency', async (format) => {
    const half = quarters(60, 80).ensureAlpha().extend({ left: 60, background: '#0000' }).png();
    const image = await picture(await upload(await saved(format, undefined, half)));
    expect((await pixelAt(image, 0.2, 0.2))[3]).toBe(0);
    expectColour(await pixelAt(image, 0.6, 0.2), [...red, 255]);
  });

  test('in PSD can be a product photo, which is a WebP', async () => {
    const { id } = await service.admin.create('/api/products', { name: 'Mug' });
    const image = await service.admin.create(
      `/api/products/${id}/images`,
      formOf('a.psd', await saved('PSD')),
    );
    expect(image).toMatchObject({ width: 120, height: 80 });
    expect(await shapeOf(await download(image.url))).toBe('webp 120x80');
  });

  test('whose header claims too many pixels is not decoded', async () => {
    const bytes = await saved('PSB');
    bytes.writeUInt32BE(20_000, 14);
    bytes.writeUInt32BE(20_000, 18);
    expect(await upload(bytes)).toMatchObject({ variants: {}, warnings: [{ code: 'image_too_large' }] });
  });

  describe('in TIFF', () => {
    const rgb = () => quarters(120, 80).raw().toBuffer();
    const withExtras = async (...kinds) => {
      const pixels = Buffer.from([...(await rgb())].flatMap((v, at) => (at % 3 < 2 ? v : [v, ...kinds])));
      return tiffFile({
        ...stripTags(pixels, 120, 80, { samples: 3 + kinds.length }),
        338: shorts(...kinds),
      });
    };
    const planar = (isTiled) => (image) => {
      image.settings.interlace = 3;
      if (isTiled) image.settings.setDefine('tiff:tile-geometry', '32x32');
    };
    const oldJpeg = async () => {
      const { quantisation, dc, ac, scan } = splitJpeg(
        await quarters(128, 80).jpeg({ quality: 95 }).toBuffer(),
      );
      const perChannel = ([luma, chroma]) => ({ blocks: [luma, chroma, chroma] });
      const {
        273: _offsets,
        278: _rows,
        279: _counts,
        ...tags
      } = stripTags(scan, 128, 80, { photometric: 6 });
      const tile = { 322: longs(128), 323: longs(80), 324: { blocks: [scan] }, 325: longs(scan.length) };
      const tables = { 519: perChannel(quantisation), 520: perChannel(dc), 521: perChannel(ac) };
      return tiffFile({ ...tags, ...tile, ...tables, 259: shorts(6), 512: shorts(1), 530: shorts(2, 2) });
    };

    test.each([
      ['an unspecified extra channel', () => withExtras(0)],
      ['two unspecified extra channels', () => withExtras(0, 0)],
      ['12 bits', () => saved('TIFF', set({ depth: 12 }))],
      ['separate planes', () => saved('TIFF', planar(false))],
      ['separate planes in tiles', () => saved('TIFF', planar(true))],
      ['old-style JPEG in tiles', oldJpeg],
      ['CMYK and no profile', () => saved('TIFF', set({ colorSpace: ColorSpace.CMYK }))],
      ['16-bit CMYK and no profile', () => saved('TIFF', set({ colorSpace: ColorSpace.CMYK, depth: 16 }))],
    ])('with %s keeps its colours', async (_, make) => {
      const asset = await upload(await make());
      expect(asset).toMatchObject({ mimeType: 'image/webp', warnings: [], metadata: { hasAlpha: false } });
      await expectQuarters(await download(asset.url));
      await expectQuarters(await download(`${asset.url}&w=96&format=png`));
    });

    test('whose first picture is only a preview says so', async () => {
      const larger = { directory: stripTags(await rgb(), 120, 80) };
      const asset = await upload(
        tiffFile({ ...stripTags(Buffer.alloc(72), 6, 4), 254: longs(1), 330: larger }),
      );
      expect(asset.warnings).toMatchObject([{ code: 'embedded_preview_used' }]);
    });

    test.each([
      [1, 'webp 120x160'],
      [6, 'webp 160x120'],
    ])('with non-square pixels and orientation %d is stretched to %s', async (orientation, shape) => {
      const resolution = { 274: shorts(orientation), 282: rationals(200), 283: rationals(100) };
      const asset = await upload(tiffFile({ ...stripTags(await rgb(), 120, 80), ...resolution }));
      expect(await shapeOf(await download(asset.url))).toBe(shape);
    });
  });

  test('in CMYK JPEG without a profile keeps its colours', async () => {
    const asset = await upload(await saved('JPEG', set({ colorSpace: ColorSpace.CMYK })));
    await expectQuarters(await download(asset.url));
  });

  describe('in camera RAW', () => {
    const jpeg = (width) => quarters(120, 80).resize(width).jpeg({ quality: 95 }).toBuffer();
    const camera = (orientation) => ({
      ...stripTags(Buffer.alloc(16 * 12 * 3, 128), 16, 12),
      254: longs(1),
      271: ascii('NIKON CORPORATION'),
      272: ascii('NIKON D70'),
      274: shorts(orientation),
    });
    const sensor = (pixels, width, height) =>
      stripTags(pixels, width, height, { samples: 1, bits: 16, photometric: 32_803 });
    /** Its sensor data is in a compression that no decoder knows. */
    const rawFile = (previews, orientation = 6, magic = undefined) =>
      tiffFile(
        {
          ...camera(orientation),
          330: { directory: { ...sensor(Buffer.alloc(64), 3000, 2000), 259: shorts(8) } },
          ...(previews.length > 0 && { 50000: { blocks: previews } }),
        },
        magic,
      );
    const cr3 = (preview) =>
      Buffer.concat([
        Buffer.from('\0\0\0\x18ftypcrx \0\0\0\x01crx isom\0\0\0\0CMT1'),
        tiffFile(camera(6)),
        preview,
      ]);
    const raf = async (preview) =>
      Buffer.concat([
        Buffer.from('FUJIFILMCCD-RAW '.padEnd(148, '\0')),
        await sharp(preview).withMetadata({ orientation: 6 }).jpeg({ quality: 95 }).toBuffer(),
      ]);

    test.each([
      ['a.nef', 'image/x-nikon-nef', async (large) => rawFile([await jpeg(160), large])],
      ['a.pef', 'image/x-pentax-pef', (large) => rawFile([large])],
      ['a.orf', 'image/x-olympus-orf', (large) => rawFile([large], 6, 'IIRO')],
      ['a.rw2', 'image/x-panasonic-rw2', (large) => rawFile([large], 6, 'IIU\0')],
      ['a.cr3', 'image/x-canon-cr3', cr3],
      ['a.raf', 'image/x-fujifilm-raf', raf],
    ])('%s shows its largest preview upright', async (name, mimeType, make) => {
      const asset = await upload(await make(await jpeg(2100)), name);
      expect(asset).toMatchObject({ mimeType, warnings: [], variants: { md: { width: 800, height: 1200 } } });
      if (name !== 'a.raf') expect(asset.metadata.camera).toBe('NIKON D70');
      await expectQuarters(await picture(asset), TURNED_RIGHT);
    });

    test.each([2, 3, 4, 5, 7, 8])('with orientation %d is turned as a JPEG is', async (orientation) => {
      const preview = await jpeg(1920);
      const tagged = await sharp(preview).withMetadata({ orientation }).toBuffer();
      const expected = await sharp(tagged).autoOrient().toBuffer();
      const corners = await Promise.all(
        [0, 1, 2, 3].map((n) => pixelAt(expected, n % 2 ? 0.8 : 0.2, n < 2 ? 0.2 : 0.8)),
      );
      await expectQuarters(await picture(await upload(rawFile([preview], orientation))), corners);
    });

    test('without a preview is developed from its sensor data', async () => {
      const rgb = await quarters(120, 80).raw().toBuffer();
      const mosaic = Uint16Array.from({ length: 120 * 80 }, (_, at) => {
        const channel = (at % 2) + (Math.floor(at / 120) % 2);
        return (rgb[at * 3 + channel] / 255) ** 2.2 * 65_535;
      });
      const pattern = { 254: longs(0), 33421: shorts(2, 2), 33422: octets(0, 1, 1, 2) };
      const asset = await upload(
        tiffFile({
          ...camera(6),
          272: ascii('Test'),
          330: { directory: { ...sensor(Buffer.from(mosaic.buffer), 120, 80), ...pattern } },
          50706: octets(1, 4, 0, 0),
          50721: signedRationals(3.2406, -1.5372, -0.4986, -0.9689, 1.8758, 0.0415, 0.0557, -0.204, 1.057),
          50728: rationals(1, 1, 1),
        }),
      );
      expect(asset).toMatchObject({
        mimeType: 'image/x-adobe-dng',
        warnings: [],
        variants: { md: { width: 80, height: 120 } },
      });
      expectColour(await pixelAt(await picture(asset), 0.2, 0.2), blue, 35);
      expectColour(await pixelAt(await picture(asset), 0.8, 0.2), red, 35);
    });

    test('that cannot be developed shows a medium preview with a warning, and never a thumbnail', async () => {
      expect(await upload(rawFile([await jpeg(900)]), 'a.nef')).toMatchObject({
        variants: { md: { width: 600, height: 900 } },
        warnings: [{ code: 'embedded_preview_used' }],
      });
      for (const name of ['a.nef', 'a.tif']) {
        const asset = await upload(rawFile([await jpeg(160)]), name);
        expect([asset.variants, asset.warnings[0].code]).toEqual([{}, 'preview_failed']);
      }
    });
  });
});
