import { MiB } from '../../../shared/lib/bytes.ts';
import type { Header } from './types.ts';

export const MAX_PIXELS = 260_000_000;
export const MAX_FRAMES = 2000;
/** Over all frames together. */
export const MAX_ANIMATION_PIXELS = 500_000_000;
/** The memory that all running decodes share. A decode that needs more runs alone. */
export const MEMORY_BUDGET = 300 * MiB;
/** The memory that every decode needs: the 1920 px picture and its encoders. */
export const BASE_COST = 40 * MiB;
export const TIME_LIMIT_MS = 120_000;
/** Where the texts in a file's own metadata are cut. A title and keywords must fit an asset's title and tags. */
export const DESCRIPTION_LIMITS = {
  title: 255,
  keyword: 100,
  keywords: 100,
  caption: 2000,
  credit: 500,
  camera: 200,
};

function megapixels(pixels: number): string {
  return `${Math.round(pixels / 1e6)} megapixels`;
}

/** Says which limit an image passes, if any. */
export function excess({ width, height, frames }: Omit<Header, 'cost'>): string | undefined {
  const pixels = width * height;
  if (pixels > MAX_PIXELS)
    return `It is ${width}×${height} pixels, and the limit is ${megapixels(MAX_PIXELS)}.`;
  if (frames > MAX_FRAMES) return `It has ${frames} frames, and the limit is ${MAX_FRAMES}.`;
  if (pixels * frames > MAX_ANIMATION_PIXELS) {
    return `Its frames have ${megapixels(pixels * frames)} together, and the limit is ${megapixels(MAX_ANIMATION_PIXELS)}.`;
  }
  return undefined;
}
