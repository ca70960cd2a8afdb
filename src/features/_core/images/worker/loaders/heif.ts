// HEIC and AVIF. Prebuilt sharp reads the headers of both, and decodes only AVIF.
import sharp, { type Metadata, type Sharp } from 'sharp';
import { KiB } from '../../../../../shared/lib/bytes.ts';
import type { Warning } from '../../schemas.ts';
import { type ColourSpace, fromCodePoints, hdrSpaceInProfile, isHdr } from '../colour-spaces.ts';
import { interpretedAs } from '../profiles.ts';
import { toSrgb } from '../to-srgb.ts';
import { hasStill, isSequence, readCodePoints, rebrandAsStill } from './heif-boxes.ts';
import { rasterLoader, readMetadata } from './raster.ts';
import { BASE_COST, type Loader, type Picture, resized } from './types.ts';
import { loadFrame, videoLoader } from './video.ts';

const BYTES_PER_PIXEL = 12;
const HEAD_SIZE = 256 * KiB;
const ANIMATION_DROPPED: Warning = {
  code: 'animation_dropped',
  message: 'Only the still picture of this image sequence is published.',
};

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

async function readHead(path: string): Promise<Buffer> {
  return Buffer.from(await Bun.file(path).slice(0, HEAD_SIZE).arrayBuffer());
}

async function decoderInput(path: string, head: Buffer): Promise<string | Buffer> {
  return isSequence(head) ? rebrandAsStill(Buffer.from(await Bun.file(path).arrayBuffer())) : path;
}

/** Only ffmpeg can read a sequence that holds no still picture. */
function needsFfmpeg(head: Buffer): boolean {
  if (!isSequence(head) || hasStill(head)) return false;
  if (!Bun.which('ffmpeg')) throw new Error('a sequence without a still picture needs ffmpeg');
  return true;
}

/** An ICC profile takes precedence over code points, unless those say that the picture is HDR. */
function namedColourSpace(head: Buffer, profile: Buffer | undefined): ColourSpace | undefined {
  const codes = readCodePoints(head);
  const named = codes && fromCodePoints(codes.primaries, codes.transfer);
  return !profile || isHdr(named) ? named : hdrSpaceInProfile(profile);
}

async function loadStill(path: string, head: Buffer): Promise<Picture> {
  const input = await decoderInput(path, head);
  const metadata = await readMetadata(input);
  const space = namedColourSpace(head, metadata.icc);
  const isDeep = metadata.depth === 'ushort';
  return {
    ...(input === path ? await rasterLoader.load(path) : { size: metadata.autoOrient, metadata: {} }),
    async scaled(size, failOn) {
      if (metadata.compression === 'hevc') {
        const image = resized(await decodeHevc(path, metadata), size);
        if (space) return toSrgb(image, space, false);
        return metadata.icc ? interpretedAs(metadata.icc, image) : image;
      }
      const options = { failOn, autoOrient: true, ignoreIcc: space !== undefined, limitInputPixels: false };
      const image = resized(sharp(input, options), size);
      if (space) return toSrgb(image, space, isDeep);
      // Without this, sharp converts a deep picture to Display P3 and publishes it as sRGB.
      return isDeep ? image.pipelineColourspace('srgb') : image;
    },
  };
}

export const heifLoader: Loader = {
  async inspect(path) {
    const head = await readHead(path);
    if (needsFfmpeg(head)) return videoLoader.inspect(path);
    const { width, height } = (await readMetadata(await decoderInput(path, head))).autoOrient;
    return { width, height, frames: 1, cost: BASE_COST + width * height * BYTES_PER_PIXEL };
  },

  async load(path) {
    const head = await readHead(path);
    const picture = needsFfmpeg(head)
      ? { ...(await loadFrame(path, 0)), metadata: {} }
      : await loadStill(path, head);
    return { ...picture, warnings: isSequence(head) ? [ANIMATION_DROPPED] : [] };
  },
};
