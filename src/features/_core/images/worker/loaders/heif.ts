// HEIC and AVIF. Prebuilt sharp reads the headers of both, and decodes only AVIF.
import sharp, { type Metadata, type Sharp } from 'sharp';
import { KiB } from '../../../../../shared/lib/bytes.ts';
import { interpretedAs, profileForPrimaries } from '../profiles.ts';
import { rasterLoader, readMetadata } from './raster.ts';
import { BASE_COST, type Loader, resized } from './types.ts';

const BYTES_PER_PIXEL = 12;
const HEAD_SIZE = 256 * KiB;
const SEQUENCE_BRAND = /^....ftyp(avis|msf1|hevc|hevx)/s;

/** The decoder applies the container's rotation. The EXIF tag repeats it, and must not be applied again. */
async function decodeHevc(path: string, { pagePrimary = 0, hasAlpha }: Metadata): Promise<Sharp> {
  const { default: decode } = await import('heic-decode');
  const images = await decode.all({ buffer: await Bun.file(path).bytes() });
  try {
    const primary = images[pagePrimary] ?? images[0];
    if (!primary) throw new Error('it holds no picture');
    const { data, width, height } = await primary.decode();
    const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
    return hasAlpha ? image : image.removeAlpha();
  } finally {
    images.dispose();
  }
}

export const heifLoader: Loader = {
  async inspect(path) {
    const header = await rasterLoader.inspect(path);
    return { ...header, cost: BASE_COST + header.width * header.height * BYTES_PER_PIXEL };
  },

  async load(path) {
    const [picture, metadata] = [await rasterLoader.load(path), await readMetadata(path)];
    const head = Buffer.from(await Bun.file(path).slice(0, HEAD_SIZE).arrayBuffer());
    const colours = head.indexOf('colrnclx');
    const named =
      metadata.icc || colours < 0 ? undefined : await profileForPrimaries(head.readUInt16BE(colours + 8));
    const isSequence = SEQUENCE_BRAND.test(head.toString('latin1', 0, 12));
    return {
      ...picture,
      warnings: isSequence
        ? [
            {
              code: 'animation_dropped',
              message: 'Only the still picture of this image sequence is published.',
            },
          ]
        : [],
      async scaled(size, failOn) {
        const isHevc = metadata.compression === 'hevc';
        const image = isHevc
          ? resized(await decodeHevc(path, metadata), size)
          : await picture.scaled(size, failOn);
        const profile = named ?? (isHevc ? metadata.icc : undefined);
        return profile ? interpretedAs(profile, image) : image;
      },
    };
  },
};
