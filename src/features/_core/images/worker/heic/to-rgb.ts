// Scales a HEIC's planes, and only then converts them to RGB. A 12 MP photo has a quarter of its pixels by then.
import sharp from 'sharp';
import type { Size } from '../../recipes.ts';
import type { Matrix } from '../colour-spaces.ts';
import { resized } from '../loaders/types.ts';
import type { Encoding } from './decoders.ts';
import type { Layout } from './layout.ts';
import type { Plane } from './tiles.ts';

export type Samples = Uint8Array | Uint16Array;

const BT_601: [number, number] = [0.299, 0.114];
const BT_2020: [number, number] = [0.2627, 0.0593];
/** The shares of red and blue in the luma, by H.273's matrix code. A code that is missing is treated as BT.601. */
const LUMA_WEIGHTS: Record<number, [number, number]> = {
  1: [0.2126, 0.0722],
  4: [0.3, 0.11],
  7: [0.212, 0.087],
  9: BT_2020,
  10: BT_2020,
};
const GBR = 0;
const YCGCO = 8;
/** Matrices with higher codes depend on the primaries, or are not linear. */
export const LAST_KNOWN_MATRIX = 10;
const FRACTION_BITS = 13;

/** Returns the weights of the three planes in red, green and blue. */
function matrixToRgb(code: number): Matrix {
  if (code === GBR)
    return [
      [0, 0, 1],
      [1, 0, 0],
      [0, 1, 0],
    ];
  if (code === YCGCO)
    return [
      [1, -1, 1],
      [1, 1, 0],
      [1, -1, -1],
    ];
  const [red, blue] = LUMA_WEIGHTS[code] ?? BT_601;
  const green = 1 - red - blue;
  return [
    [1, 0, 2 * (1 - red)],
    [1, (-2 * blue * (1 - blue)) / green, (-2 * red * (1 - red)) / green],
    [1, 2 * (1 - blue), 0],
  ];
}

async function scalePlane(plane: Plane, { bits, angle, mirror }: Layout, size: Size): Promise<Samples> {
  const isDeep = bits > 8;
  const isSideways = angle % 180 !== 0;
  const image = sharp(isDeep ? new Uint16Array(plane.samples) : new Uint8Array(plane.samples), {
    raw: { width: plane.width, height: plane.height, channels: 1 },
    limitInputPixels: false,
  });
  resized(image, isSideways ? { width: size.height, height: size.width } : size).rotate(angle);
  // Sharp mirrors before it turns, and the file means the opposite order.
  if (mirror !== 'none') image[(mirror === 'left-right') === isSideways ? 'flip' : 'flop']();
  const data = await image
    .toColourspace(isDeep ? 'grey16' : 'b-w')
    .raw({ depth: isDeep ? 'ushort' : 'uchar' })
    .toBuffer();
  return isDeep ? new Uint16Array(data.buffer, data.byteOffset, data.length / 2) : data;
}

/** Writes every third sample of `rgb`, from `channel` on. The last weight is a constant. */
function mixChannel(rgb: Samples, channel: number, planes: Samples[], weights: number[]): void {
  const [first = rgb, second = first, third = first] = planes;
  const [a = 0, b = 0, c = 0, constant = 0] = weights;
  const most = 256 ** rgb.BYTES_PER_ELEMENT - 1;
  for (let at = 0, to = channel; at < first.length; at++, to += 3) {
    const sum =
      Math.imul(a, first[at] as number) +
      Math.imul(b, second[at] as number) +
      Math.imul(c, third[at] as number);
    const value = (sum + constant) >> FRACTION_BITS;
    rgb[to] = Math.max(0, Math.min(value, most));
  }
}

/** Returns the upright picture at `size`, as interleaved RGB of 8 bits, or of 16 with `keepsDepth`. */
export async function scaleToRgb(
  planes: Plane[],
  layout: Layout,
  { matrix, isFullRange }: Encoding,
  size: Size,
  keepsDepth: boolean,
): Promise<Samples> {
  const scaled = await Promise.all(planes.map((plane) => scalePlane(plane, layout, size)));
  const length = size.width * size.height * 3;
  const rgb = keepsDepth ? new Uint16Array(length) : Buffer.allocUnsafe(length);
  const unit = 2 ** (layout.bits - 8);
  const luma = isFullRange ? { zero: 0, range: 256 * unit - 1 } : { zero: 16 * unit, range: 219 * unit };
  const chroma = matrix === GBR ? luma : { zero: 128 * unit, range: isFullRange ? luma.range : 224 * unit };
  const white = (256 ** rgb.BYTES_PER_ELEMENT - 1) * 2 ** FRACTION_BITS;
  for (const [channel, row] of matrixToRgb(matrix).entries()) {
    const [y, cb, cr] = planes.length === 1 ? [1, 0, 0] : row;
    const a = Math.round((y * white) / luma.range);
    const [b, c] = [Math.round((cb * white) / chroma.range), Math.round((cr * white) / chroma.range)];
    const constant = 2 ** (FRACTION_BITS - 1) - a * luma.zero - (b + c) * chroma.zero;
    mixChannel(rgb, channel, scaled, [a, b, c, constant]);
  }
  return rgb;
}
