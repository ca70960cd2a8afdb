import sharp, { type OverlayOptions } from 'sharp';
import type { Overlay } from '../plan.ts';
import { fromPixels, type Pixels, readPixels } from './pixels.ts';

/** Decodes a watermark that already has its final size, and gives it its opacity and place. */
export async function prepareOverlay({ png, left, top, opacity }: Overlay): Promise<OverlayOptions> {
  const { data, width, height } = await readPixels(sharp(png).ensureAlpha());
  for (let at = 3; at < data.length; at += 4) data[at] = Math.round((data[at] ?? 0) * opacity);
  return { input: data, raw: { width, height, channels: 4 }, left, top };
}

export async function drawOverlay(pixels: Pixels, overlay: OverlayOptions): Promise<Pixels> {
  const marked = await readPixels(fromPixels(pixels).composite([overlay]));
  // Compositing always adds an alpha channel.
  return pixels.channels === 4 ? marked : readPixels(fromPixels(marked).removeAlpha());
}
