import type { Sharp } from 'sharp';
import { fromPixels } from './pixels.ts';

/**
 * Converts CMYK that has no colour profile as browsers do: each ink takes away its share of the light.
 * The profile that libvips would assume instead turns black into purple.
 */
export async function convertUntaggedCmyk(image: Sharp): Promise<Sharp> {
  const { data: inks, info } = await image
    .pipelineColourspace('cmyk')
    .toColourspace('cmyk')
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  const { width, height } = info;
  const step = inks.length / width / height;
  const channels = step > 4 ? 4 : 3;
  const data = Buffer.allocUnsafe(width * height * channels);
  for (let from = 0, to = 0; from < inks.length; from += step, to += channels) {
    const light = 1 - (inks[from + 3] ?? 0) / 255;
    for (let colour = 0; colour < 3; colour++)
      data[to + colour] = Math.round((255 - (inks[from + colour] ?? 0)) * light);
    if (channels === 4) data[to + 3] = inks[from + 4] ?? 255;
  }
  return fromPixels({ data, width, height, channels });
}
