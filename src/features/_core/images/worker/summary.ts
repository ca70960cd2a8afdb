import { rgbaToThumbHash } from 'thumbhash';
import { fitWithin } from '../recipes.ts';
import type { AssetMetadata } from '../schemas.ts';
import { resized } from './loaders/types.ts';
import { fromPixels, type Pixels, readPixels } from './pixels.ts';

const SAMPLE_SIDE = 48;

/** Groups similar colours and returns the mean of the largest group. Transparent pixels do not count. */
function dominantColour(rgba: Buffer): string {
  // Each of the 512 groups has four sums: its weight, and its red, green and blue.
  const sums = new Uint32Array(512 * 4);
  const add = (at: number, amount: number): void => {
    sums[at] = (sums[at] ?? 0) + amount;
  };
  const seen = new Set<number>();
  for (let at = 0; at < rgba.length; at += 4) {
    const red = rgba[at] ?? 0;
    const green = rgba[at + 1] ?? 0;
    const blue = rgba[at + 2] ?? 0;
    const alpha = rgba[at + 3] ?? 0;
    const group = (((red >> 5) << 6) | ((green >> 5) << 3) | (blue >> 5)) * 4;
    seen.add(group);
    add(group, alpha);
    add(group + 1, red * alpha);
    add(group + 2, green * alpha);
    add(group + 3, blue * alpha);
  }
  const largest = [...seen].reduce((most, next) => ((sums[next] ?? 0) > (sums[most] ?? 0) ? next : most));
  const [weight = 0, ...colour] = sums.subarray(largest, largest + 4);
  return `#${Buffer.from(colour.map((sum) => (weight ? Math.round(sum / weight) : 255))).toString('hex')}`;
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
