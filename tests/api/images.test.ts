import { expect, test } from 'bun:test';
import sharp from 'sharp';
import { download, formOf, json } from '../support/client.ts';
import {
  animation,
  COLOURS,
  expectColour,
  expectQuarters,
  photo,
  pixelAt,
  quarters,
  shapeOf,
} from '../support/images.ts';
import { useService } from '../support/service.ts';
import { onStacks } from '../support/stacks.ts';

const { red, green, blue, yellow } = COLOURS;

onStacks('an uploaded image', (stack) => {
  const service = useService(stack);

  test.each(['jpeg', 'png', 'gif', 'webp'])(
    'in %s becomes WebP in four sizes, whatever its name and label',
    async (format) => {
      const bytes = await quarters(2400, 1600).toFormat(format, { effort: 1 }).toBuffer();
      const asset = await json(
        service.admin.send('POST', '/api/uploads', formOf('scan.TXT', bytes, {}, 'image/jpg')),
        201,
      );
      expect(asset).toMatchObject({
        mimeType: 'image/webp',
        metadata: { width: 1920, height: 1280, format: 'webp' },
        original: { mimeType: `image/${format}`, size: bytes.length },
        warnings: [],
      });
      expect(await download(asset.url)).toHaveLength(asset.size);
      expect(await download(asset.original.url)).toEqual(bytes);
      const sizes = [
        { url: asset.url, ...asset.metadata },
        asset.variants.md,
        asset.variants.sm,
        asset.variants.xs,
      ];
      expect(sizes.map(({ width, height }) => `${width}x${height}`)).toEqual([
        '1920x1280',
        '1200x800',
        '480x320',
        '160x107',
      ]);
      for (const { url, width, height } of sizes) {
        const image = await download(url);
        expect(await shapeOf(image)).toBe(`webp ${width}x${height}`);
        await expectQuarters(image);
      }
    },
  );

  test('is never enlarged, and no side shrinks to nothing', async () => {
    const small = await service.admin.upload('a.jpg', await photo(100, 60));
    for (const { url } of [small, ...Object.values(small.variants)])
      expect(await shapeOf(await download(url))).toBe('webp 100x60');
    const line = await service.admin.upload('a.png', await quarters(20_000, 2).png().toBuffer());
    expect(await shapeOf(await download(line.variants.xs.url))).toBe('webp 160x1');
  });

  test.each([
    [2, '300x200', [green, red, yellow, blue]],
    [3, '300x200', [yellow, blue, green, red]],
    [4, '300x200', [blue, yellow, red, green]],
    [5, '200x300', [red, blue, green, yellow]],
    [6, '200x300', [blue, red, yellow, green]],
    [7, '200x300', [yellow, green, blue, red]],
    [8, '200x300', [green, yellow, red, blue]],
  ])('with orientation %i is turned upright', async (orientation, size, colours) => {
    const asset = await service.admin.upload(
      'a.jpg',
      await quarters(300, 200).withMetadata({ orientation }).jpeg().toBuffer(),
    );
    const image = await download(asset.url);
    expect(`${asset.metadata.width}x${asset.metadata.height}`).toBe(size);
    expect(await shapeOf(image)).toBe(`webp ${size}`);
    await expectQuarters(image, colours);
  });

  test('is published without its position, which the original keeps', async () => {
    const bytes = await quarters(300, 200)
      .withExif({ IFD3: { GPSLatitudeRef: 'N', GPSLatitude: '51/1 30/1 0/1' } })
      .jpeg()
      .toBuffer();
    const asset = await service.admin.upload('a.jpg', bytes);
    expect((await sharp(await download(asset.original.url)).metadata()).exif).toBeDefined();
    for (const { url } of [asset, ...Object.values(asset.variants)])
      expect((await sharp(await download(url)).metadata()).exif).toBeUndefined();
  });

  test.each(['cmyk', 'p3'])('with a %s profile keeps its colours', async (profile) => {
    // Printing inks cannot hold a screen colour exactly, so the CMYK file is a little off from the start.
    const colour = [176, 68, 45];
    const flat = sharp({ create: { width: 40, height: 40, channels: 3, background: `rgb(${colour})` } });
    const asset = await service.admin.upload('a.jpg', await flat.withIccProfile(profile).jpeg().toBuffer());
    expectColour(
      await pixelAt(await download(asset.url), 0.5, 0.5, { ignoreIcc: true }),
      colour,
      profile === 'cmyk' ? 12 : 4,
    );
  });

  test('keeps its transparency', async () => {
    const bytes = await quarters(600, 600)
      .ensureAlpha()
      .extend({ left: 200, background: '#0000' })
      .png()
      .toBuffer();
    const image = await download((await service.admin.upload('a.png', bytes)).variants.xs.url);
    expect((await pixelAt(image, 0.1, 0.5))[3]).toBe(0);
    expectColour(await pixelAt(image, 0.9, 0.1), [...green, 255]);
  });

  test.each(['gif', 'webp'])('keeps the frames and timing of a %s animation', async (format) => {
    const asset = await service.admin.upload('a', await animation(90, 120, 200, format));
    expect(asset.metadata).toMatchObject({ width: 120, height: 200 });
    const small = await download(asset.variants.xs.url);
    expect(await sharp(small).metadata()).toMatchObject({
      width: 96,
      height: 160,
      pages: 90,
      delay: Array(90).fill(70),
      loop: 3,
    });
    expectColour(await pixelAt(small, 0.5, 0.5, { page: 2 }), blue);
  });

  test('that is cut short is shown as far as it goes, with a warning', async () => {
    const whole = await photo(800, 600);
    const asset = await service.admin.upload('a.jpg', whole.subarray(0, whole.length * 0.7));
    expect(asset.warnings).toMatchObject([{ code: 'image_truncated' }]);
    expectColour(await pixelAt(await download(asset.url), 0.2, 0.1), red);
  });

  test('that cannot be read is kept as a plain file, with the reason', async () => {
    const bytes = (await photo()).subarray(0, 40);
    const asset = await service.admin.upload('a.jpg', bytes);
    expect(asset).toMatchObject({ mimeType: 'image/jpeg', warnings: [{ code: 'image_unreadable' }] });
    expect(asset.variants).toEqual({});
    expect(asset.warnings[0].message).not.toContain(service.env.LOCAL_STORAGE_PATH);
    expect(await download(asset.url)).toEqual(bytes);
  });
});
