// Decodes HEIC. Photos take the quick way, tile by tile. libheif decodes what is left, such as transparency.
import sharp, { type Metadata, type Sharp } from 'sharp';
import { MiB } from '../../../../../shared/lib/bytes.ts';
import type { Size } from '../../recipes.ts';
import type { ColourSpace } from '../colour-spaces.ts';
import type { Tolerance } from '../damage.ts';
import { resized } from '../loaders/types.ts';
import { fromPixels, type Pixels, readPixels } from '../pixels.ts';
import { applyProfile } from '../profiles.ts';
import { convertSamples } from '../to-srgb.ts';
import { type Items, readCodePoints } from './boxes.ts';
import { type Layout, readLayout } from './layout.ts';
import { decodeWithLibheif } from './libheif.ts';
import { decodePlanes, estimateMemory } from './planes.ts';
import { LAST_KNOWN_MATRIX, type Samples, scaleToRgb } from './to-rgb.ts';

export interface Heic {
  path: string;
  metadata: Metadata;
  items: Items | undefined;
  /** If set, it is used instead of the file's ICC profile. */
  space: ColourSpace | undefined;
}

/** The scaled planes, and the threads with their decoders. */
const TILING_COST = 40 * MiB;

async function findLayout({ path, metadata, items }: Heic): Promise<Layout | undefined> {
  if (!items || metadata.hasAlpha || (readCodePoints(items)?.matrix ?? 0) > LAST_KNOWN_MATRIX)
    return undefined;
  const layout = await readLayout(path, items).catch(() => undefined);
  if (!layout) return undefined;
  const { width, height } = layout.crop;
  const [across, down] = layout.angle % 180 ? [height, width] : [width, height];
  return across === metadata.autoOrient.width && down === metadata.autoOrient.height ? layout : undefined;
}

/** Returns the bytes of memory that decoding tile by tile takes, or nothing if libheif must decode the file. */
export async function estimateTiledMemory(heic: Heic): Promise<number | undefined> {
  const layout = await findLayout(heic);
  return layout && TILING_COST + estimateMemory(layout);
}

function convertColours(
  { space, metadata }: Heic,
  samples: Samples,
  shape: Omit<Pixels, 'data'>,
): Promise<Sharp> | Sharp {
  if (space) return fromPixels({ ...shape, data: convertSamples(samples, shape.channels, space) });
  const pixels = { ...shape, data: Buffer.from(samples.buffer, samples.byteOffset, samples.length) };
  return metadata.icc ? applyProfile(metadata.icc, pixels) : fromPixels(pixels);
}

async function decodeTiled(heic: Heic, size: Size, failOn: Tolerance): Promise<Sharp | undefined> {
  const layout = await findLayout(heic);
  if (!layout) return undefined;
  const usesSystemDecoder = process.env.HEIC_SYSTEM_DECODER === 'true';
  const { planes, encoding, isCutShort, isDamaged } = await decodePlanes(
    heic.path,
    layout,
    usesSystemDecoder,
  );
  if (!encoding) return undefined;
  if (failOn !== 'none' && (isCutShort || isDamaged))
    throw new Error(isCutShort ? 'the file is truncated' : 'a tile is damaged');
  const named = heic.items && readCodePoints(heic.items);
  const keepsDepth = layout.bits > 8 && heic.space !== undefined;
  const samples = await scaleToRgb(planes, layout, named ?? encoding, size, keepsDepth);
  return convertColours(heic, samples, { width: size.width, height: size.height, channels: 3 });
}

async function decodeWhole(heic: Heic, size: Size): Promise<Sharp> {
  const { data, ...whole } = await decodeWithLibheif(heic.path);
  const image = sharp(data, { raw: { ...whole, channels: 4 }, limitInputPixels: false });
  const pixels = await readPixels(resized(heic.metadata.hasAlpha ? image : image.removeAlpha(), size));
  return convertColours(heic, pixels.data, pixels);
}

/** Both ways apply the container's rotation. The EXIF tag repeats it, and must not be applied again. */
export async function decodeHeic(heic: Heic, size: Size, failOn: Tolerance): Promise<Sharp> {
  // A picture is enlarged last, so that a crop of the result computes only the pixels that it keeps.
  const { width, height } = heic.metadata.autoOrient;
  const reduced = { width: Math.min(width, size.width), height: Math.min(height, size.height) };
  const image = (await decodeTiled(heic, reduced, failOn)) ?? (await decodeWhole(heic, reduced));
  return size.width > width || size.height > height ? resized(image, size) : image;
}
