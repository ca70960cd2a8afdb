// Finds the even border around a picture's subject, and turns a nearly white backdrop pure white.
import type { Backdrop, Region, Subject } from '../plan.ts';
import type { Size } from '../recipes.ts';
import type { Source } from '../types.ts';
import { loaderFor } from './loaders/index.ts';
import { type Pixels, readPixels } from './pixels.ts';

/** A line with fewer slightly different pixels than this share is noise, not a part of the subject. */
const NOISE_SHARE = 0.01;
/** One pixel that differs by this many times the tolerance is enough to count as the subject. */
const CERTAIN_FACTOR = 3;
const DARKEST_OFF_WHITE = 215;
/** Colours further than this from the backdrop, on a scale of 255, are not brightened at all. */
const WHITENING_RANGE = 64;

/** Multiplies the colours by their alpha, so that all transparent pixels are equal. */
function premultiply(rgba: Buffer): void {
  for (let at = 0; at < rgba.length; at += 4) {
    const alpha = rgba[at + 3] ?? 255;
    if (alpha < 255) for (let i = at; i < at + 3; i++) rgba[i] = ((rgba[i] ?? 0) * alpha) / 255;
  }
}

/** The largest difference in any channel between a colour and the pixel at an offset. */
function distance(data: Buffer, at: number, colour: number[]): number {
  let largest = 0;
  for (let i = 0; i < colour.length; i++)
    largest = Math.max(largest, Math.abs((data[at + i] ?? 0) - (colour[i] ?? 0)));
  return largest;
}

function quantile(values: number[], share: number): number {
  return values.sort((a, b) => a - b)[Math.floor((values.length - 1) * share)] ?? 0;
}

/** The border has the colour of the corner that most of the picture's outline resembles. */
function measureBorder({ data, width, height }: Pixels, tolerance: number): Backdrop {
  const offset = (x: number, y: number): number => (y * width + x) * 4;
  const outline: number[] = [];
  for (let x = 0; x < width; x++) outline.push(offset(x, 0), offset(x, height - 1));
  for (let y = 0; y < height; y++) outline.push(offset(0, y), offset(width - 1, y));
  const similar = [offset(0, 0), offset(width - 1, 0), offset(0, height - 1), offset(width - 1, height - 1)]
    .map((corner) => [...data.subarray(corner, corner + 4)])
    .map((colour) => outline.filter((at) => distance(data, at, colour) <= 2 * tolerance))
    .reduce((most, next) => (next.length > most.length ? next : most));
  const colour = [0, 1, 2, 3].map((i) =>
    quantile(
      similar.map((at) => data[at + i] ?? 0),
      0.5,
    ),
  );
  const noise = quantile(
    similar.map((at) => distance(data, at, colour)),
    0.9,
  );
  return { colour, noise: Math.min(noise, tolerance) };
}

/** The first and last line of the subject, as a start and a length. All lines, if the picture is blank. */
function findSpan(weights: Float32Array): [start: number, length: number] {
  const first = weights.findIndex((weight) => weight >= 1);
  return first < 0
    ? [0, weights.length]
    : [first, weights.findLastIndex((weight) => weight >= 1) - first + 1];
}

/** Scales the picture to `scaled`, and looks for the subject within `region`, to which the result is relative. */
export async function findSubject(
  source: Source,
  scaled: Size,
  region: Region,
  tolerance: number,
): Promise<Subject> {
  const picture = await loaderFor(source).load(source.path);
  const frames = picture.animation?.frames ?? 1;
  const image = await picture.scaled(scaled, 'none', frames > 1);
  const pixels = await readPixels(image.extract(region).ensureAlpha());
  const { data } = pixels;
  const { width, height } = region;
  premultiply(data);
  const backdrop = measureBorder({ ...pixels, height }, tolerance);
  const limit = tolerance + backdrop.noise;
  const [rows, columns] = [new Float32Array(height), new Float32Array(width)];
  // An animation is trimmed to what any of its frames shows.
  for (let index = 0; index < data.length / 4; index++) {
    const difference = distance(data, index * 4, backdrop.colour);
    if (difference <= limit) continue;
    const [x, y] = [index % width, Math.floor(index / width) % height];
    const isCertain = difference > CERTAIN_FACTOR * limit;
    rows[y] = (rows[y] ?? 0) + (isCertain ? 1 : 1 / (width * NOISE_SHARE));
    columns[x] = (columns[x] ?? 0) + (isCertain ? 1 : 1 / (height * NOISE_SHARE));
  }
  const [[left, across], [top, down]] = [findSpan(columns), findSpan(rows)];
  const [red = 0, green = 0, blue = 0, alpha] = backdrop.colour;
  const darkest = Math.min(red, green, blue);
  const hasBorder = across < width || down < height;
  const isOffWhite =
    hasBorder && alpha === 255 && darkest >= DARKEST_OFF_WHITE && darkest - backdrop.noise < 255;
  return {
    bounds: { left, top, width: across, height: down },
    offWhite: isOffWhite ? { colour: [red, green, blue], noise: backdrop.noise } : undefined,
  };
}

/** Brightens the backdrop and its noise to white. The effect fades for darker colours, so shadows stay soft. */
export function whiten({ data, channels }: Pixels, { colour, noise }: Backdrop): void {
  const margin = noise + 2;
  const lift = colour.map((value) => 255 - value + margin);
  for (let at = 0; at < data.length; at += channels) {
    const strength = Math.min(1, 1 - (distance(data, at, colour) - margin) / WHITENING_RANGE);
    if (strength <= 0) continue;
    for (let i = 0; i < 3; i++)
      data[at + i] = Math.min(255, Math.round((data[at + i] ?? 0) + strength * (lift[i] ?? 0)));
  }
}
