// HEIC and AVIF. Prebuilt sharp reads the headers of both, and decodes only AVIF.
import sharp from 'sharp';
import type { Warning } from '../../schemas.ts';
import { type ColourSpace, fromCodePoints, hdrSpaceInProfile, isHdr } from '../colour-spaces.ts';
import { type Items, readCodePoints, readExtent, readItems } from '../heic/boxes.ts';
import { decodeHeic, estimateTiledMemory, type Heic } from '../heic/index.ts';
import { toSrgb } from '../to-srgb.ts';
import { readMetadata } from './raster.ts';
import { BASE_COST, type Loader, type Picture, resized } from './types.ts';
import { loadFrame, videoLoader } from './video.ts';

interface Still extends Heic {
  /** What sharp reads. */
  input: string | Buffer;
}

/** What libheif takes to decode a whole picture. */
const BYTES_PER_PIXEL = 12;
const ANIMATION_DROPPED: Warning = {
  code: 'animation_dropped',
  message: 'Only the still picture of this image sequence is published.',
};

async function isSequence(path: string): Promise<boolean> {
  const head = await readExtent(path, { offset: 4, length: 8 });
  return /^ftyp(avis|msf1|hevc|hevx)/.test(head.toString('latin1'));
}

/** libvips refuses an AVIF sequence by its brand alone. Under the brand of a still, it reads the still. */
async function readAsStill(path: string): Promise<Buffer> {
  const file = Buffer.from(await Bun.file(path).arrayBuffer());
  if (file.toString('latin1', 8, 12) === 'avis') file.write('avif', 8, 'latin1');
  return file;
}

/** An ICC profile takes precedence over code points, unless those say that the picture is HDR. */
function namedColourSpace(items: Items | undefined, profile: Buffer | undefined): ColourSpace | undefined {
  const codes = items && readCodePoints(items);
  const named = codes && fromCodePoints(codes.primaries, codes.transfer);
  return !profile || isHdr(named) ? named : hdrSpaceInProfile(profile);
}

/** A sequence usually also holds a still picture. Returns nothing for one that does not, which needs ffmpeg. */
async function openStill(path: string): Promise<Still | undefined> {
  // If the boxes are malformed, libheif decides what can be read.
  const items = await readItems(path).catch(() => undefined);
  const isInSequence = await isSequence(path);
  if (isInSequence && !items) {
    if (!Bun.which('ffmpeg')) throw new Error('a sequence without a still picture needs ffmpeg');
    return undefined;
  }
  const input = isInSequence ? await readAsStill(path) : path;
  const metadata = await readMetadata(input);
  return { path, input, items, metadata, space: namedColourSpace(items, metadata.icc) };
}

function loadStill(still: Still): Picture {
  const { input, metadata, space } = still;
  const isDeep = metadata.depth === 'ushort';
  return {
    size: metadata.autoOrient,
    metadata: {},
    async scaled(size, failOn) {
      if (metadata.compression === 'hevc') return decodeHeic(still, size, failOn);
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
    const still = await openStill(path);
    if (!still) return videoLoader.inspect(path);
    const { width, height } = still.metadata.autoOrient;
    const memory = (await estimateTiledMemory(still)) ?? width * height * BYTES_PER_PIXEL;
    return { width, height, frames: 1, cost: BASE_COST + memory };
  },

  async load(path) {
    const still = await openStill(path);
    const picture = still ? loadStill(still) : { ...(await loadFrame(path, 0)), metadata: {} };
    return { ...picture, warnings: (await isSequence(path)) ? [ANIMATION_DROPPED] : [] };
  },
};
