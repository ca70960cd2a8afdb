import type { Sharp } from 'sharp';
import type { Format } from '../plan.ts';
import type { Animation } from './loaders/types.ts';

/** WebP takes half the time of the default effort for 3% more bytes, and AVIF a sixth. */
const EFFORT = 2;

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
