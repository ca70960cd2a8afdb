import sharp, { type Channels, type Sharp } from 'sharp';
import type { Size } from '../recipes.ts';

/** Eight-bit sRGB. Of an animation, each frame lies below the last. */
export interface Pixels extends Size {
  data: Buffer;
  channels: Channels;
}

export async function readPixels(image: Sharp): Promise<Pixels> {
  const { data, info } = await image
    .toColourspace('srgb')
    .raw({ depth: 'uchar' })
    .toBuffer({ resolveWithObject: true });
  return {
    data,
    width: info.width,
    height: data.length / info.width / info.channels,
    channels: info.channels,
  };
}

export function fromPixels({ data, width, height, channels }: Pixels, pageHeight?: number): Sharp {
  return sharp(data, {
    raw: { width, height, channels, pageHeight },
    animated: pageHeight !== undefined,
    limitInputPixels: false,
  });
}
