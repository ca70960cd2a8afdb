// The formats that libvips reads by itself.
import sharp, { type Metadata } from 'sharp';
import { FULL } from '../../recipes.ts';
import type { Header } from '../../types.ts';
import { convertUntaggedCmyk } from '../cmyk.ts';
import { prepare } from '../cut-short.ts';
import { CUT_SHORT } from '../damage.ts';
import { isSrgb, readSimpleProfile } from '../icc.ts';
import { fromPixels, readPixels } from '../pixels.ts';
import { convertSamples } from '../to-srgb.ts';
import { BASE_COST, type Loader, type Picture, resized } from './types.ts';

/** A larger result is converted by libvips, which holds only a strip of it at a time. */
const MOST_PIXELS_TO_HOLD = FULL.longestSide ** 2;

let lastRead: { input: string | Uint8Array; metadata: Promise<Metadata> } | undefined;

/** Several steps of one conversion need the file's header, and share one reading of it. */
export function readMetadata(input: string | Uint8Array): Promise<Metadata> {
  if (lastRead?.input !== input)
    lastRead = { input, metadata: sharp(input, { failOn: 'none', limitInputPixels: false }).metadata() };
  return lastRead.metadata;
}

/** Call it between conversions, since the same path may hold another file by then. */
export function forgetMetadata(): void {
  lastRead = undefined;
}

/** The pages of a TIFF or a HEIF are separate pictures, of which the first stands for the file. */
function countFrames({ format, pages = 1 }: Metadata): number {
  return format === 'gif' || format === 'webp' ? pages : 1;
}

export async function inspectRaster(input: string | Uint8Array): Promise<Header> {
  const metadata = await readMetadata(input);
  const { width, height } = metadata.autoOrient;
  const frames = countFrames(metadata);
  // Plain JPEG and PNG are decoded a strip at a time; the rest are held whole.
  const streams = (metadata.format === 'jpeg' || metadata.format === 'png') && !metadata.isProgressive;
  return { width, height, frames, cost: BASE_COST + (streams ? 0 : width * height * frames * 4) };
}

export async function loadRaster(input: string | Uint8Array): Promise<Picture> {
  const metadata = await readMetadata(input);
  const { format, pages = 1, delay, loop } = metadata;
  const frames = countFrames(metadata);
  const isStill = frames === 1;
  const profile = metadata.space === 'srgb' && metadata.icc ? readSimpleProfile(metadata.icc) : undefined;
  const isTaggedSrgb = profile !== undefined && isSrgb(profile);
  return {
    size: isStill ? metadata.autoOrient : { width: metadata.width, height: metadata.height },
    animation: isStill ? undefined : { frames, delay, loop },
    metadata: format === 'tiff' && pages > 1 ? { pages } : {},
    async scaled(size, failOn, allFrames = false) {
      // Converting a phone photo's colours takes longer than decoding it, so scale it down first.
      const convertsLast =
        format === 'jpeg' && metadata.space === 'srgb' && metadata.hasProfile && !isTaggedSrgb;
      const isUntaggedCmyk = metadata.space === 'cmyk' && !metadata.hasProfile;
      const image = sharp(input, {
        failOn,
        autoOrient: isStill,
        animated: allFrames,
        ignoreIcc: convertsLast || isTaggedSrgb || isUntaggedCmyk,
        limitInputPixels: false,
      });
      if (isUntaggedCmyk) return convertUntaggedCmyk(resized(image, size));
      if (convertsLast && profile && size.width * size.height <= MOST_PIXELS_TO_HOLD) {
        const pixels = await readPixels(resized(image, size));
        return fromPixels({ ...pixels, data: convertSamples(pixels.data, pixels.channels, profile) });
      }
      if (convertsLast) image.withIccProfile('srgb', { attach: false });
      // Sharp would take a 16-bit picture's colours to P3, and publish them as if they were sRGB.
      return resized(metadata.space === 'rgb16' ? image.pipelineColourspace('srgb') : image, size);
    },
  };
}

export const rasterLoader: Loader = {
  inspect: async (path) => inspectRaster((await prepare(path)).input),

  async load(path) {
    const { input, isCutShort } = await prepare(path);
    return { ...(await loadRaster(input)), warnings: isCutShort ? [CUT_SHORT] : [] };
  },
};
