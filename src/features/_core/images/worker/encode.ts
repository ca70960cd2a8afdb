import type { Sharp } from 'sharp';
import type { Format } from '../plan.ts';
import type { Animation } from './loaders/types.ts';

/** Compared with the default effort, WebP takes half the time for 3% more bytes, and AVIF a sixth of the time. */
const EFFORT = 2;
/** In lossless WebP, `quality` says how hard to search. Below this, screenshots come out several times larger. */
const LOSSLESS = { lossless: true, effort: EFFORT, quality: 80 };
/** Exact pixels are worth this much more than the lossy file's size. */
const LOSSLESS_ALLOWANCE = 1.25;

export function encode(
  image: Sharp,
  format: Format,
  quality: number,
  animation?: Animation,
): Promise<Buffer> {
  if (format === 'webp')
    return image.webp({ quality, effort: EFFORT, delay: animation?.delay, loop: animation?.loop }).toBuffer();
  if (format === 'avif') return image.avif({ quality, effort: EFFORT }).toBuffer();
  return (format === 'jpeg' ? image.jpeg({ quality, progressive: true }) : image.png()).toBuffer();
}

/** Encodes a still as WebP both ways, and keeps the lossless file if it is about as small. */
export async function encodeGraphic(image: Sharp, quality: number): Promise<Buffer> {
  const [lossless, lossy] = await Promise.all([
    image.clone().webp(LOSSLESS).toBuffer(),
    encode(image, 'webp', quality),
  ]);
  return lossless.length <= lossy.length * LOSSLESS_ALLOWANCE ? lossless : lossy;
}
