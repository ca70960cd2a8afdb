import { rgbaToThumbHash } from 'thumbhash';
import { fitWithin } from '../recipes.ts';
import type { AssetMetadata } from '../schemas.ts';
import { resized } from './loaders/types.ts';
import { fromPixels, type Pixels, readPixels } from './pixels.ts';

const SAMPLE_SIDE = 48;

/** Groups similar colours and returns the mean of the largest group. Transparent pixels do not count. */
function dominantColour(rgba: Buffer): string {
  const families = new Map<number, number[]>();
  for (let at = 0; at < rgba.length; at += 4) {
    const [red = 0, green = 0, blue = 0, alpha = 0] = rgba.subarray(at, at + 4);
    const family = ((red >> 5) << 6) | ((green >> 5) << 3) | (blue >> 5);
    const sums = families.get(family) ?? [];
    families.set(
      family,
      [1, red, green, blue].map((value, part) => (sums[part] ?? 0) + value * alpha),
    );
  }
  const [weight = 0, ...sums] = [...families.values()].reduce((most, next) =>
    (next[0] ?? 0) > (most[0] ?? 0) ? next : most,
  );
  return `#${Buffer.from(sums.map((sum) => (weight ? Math.round(sum / weight) : 255))).toString('hex')}`;
}

function hasTransparency({ data, channels }: Pixels): boolean {
  if (channels === 4) for (let at = 3; at < data.length; at += 4) if (data[at] !== 255) return true;
  return false;
}

/** Returns the placeholder and colour that a page can show while the picture loads. */
export async function summarise(picture: Pixels, smallCopy: Pixels): Promise<AssetMetadata> {
  const { data, width, height } = await readPixels(
    resized(fromPixels(smallCopy), fitWithin(picture, SAMPLE_SIDE)).ensureAlpha(),
  );
  return {
    placeholder: Buffer.from(rgbaToThumbHash(width, height, data)).toString('base64'),
    dominantColor: dominantColour(data),
    hasAlpha: hasTransparency(picture),
  };
}
