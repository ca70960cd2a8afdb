import type { Size } from './recipes.ts';
import type { FocalPoint } from './schemas.ts';

export type Format = 'webp' | 'avif' | 'jpeg' | 'png';
export type Fit = 'cover' | 'contain' | 'inside' | 'fill';
export type Region = Size & { left: number; top: number };

/** What happens to the picture once it has its size. */
export interface Finish {
  flip?: 'h' | 'v' | 'both';
  rotate?: number;
  blur?: number;
  sharpen?: number;
  greyscale?: boolean;
  background?: string;
  format: Format;
  quality: number;
}

export interface TransformSpec extends Finish {
  /** The part of the picture to use, in the source's pixels. */
  area: Region;
  /** Of the result, so after any rotation. At least one is given. */
  width?: number;
  height?: number;
  fit: Fit;
  focus: FocalPoint | 'smart';
  mayEnlarge?: boolean;
}

/** A transform with every size worked out. Equal plans give equal pictures, so a plan is a cache key. */
export interface RenderPlan extends Finish {
  /** The whole picture is scaled to this, which lets a decoder skip detail. */
  scaled: Size;
  /** Then this is cut from it. */
  region: Region;
  /** Then, for a smart crop, this much of that. */
  smart?: Size;
  /** The size to pad to, before any rotation. */
  canvas?: Size;
}

/** WebP's limit, held for every format. */
export const MAX_SIDE = 16_383;
const MAX_RESULT_PIXELS = 50_000_000;

function whole(length: number): number {
  return Math.max(1, Math.round(length));
}

function clamp(value: number, max: number): number {
  return Math.max(0, Math.min(Math.round(value), max));
}

/** The factors by which the area is scaled, and the size of the result. */
function measure(
  { area, fit, mayEnlarge }: TransformSpec,
  width?: number,
  height?: number,
): { x: number; y: number; result: Size } {
  const most = mayEnlarge ? Number.POSITIVE_INFINITY : 1;
  const x = width ? width / area.width : Number.POSITIVE_INFINITY;
  const y = height ? height / area.height : Number.POSITIVE_INFINITY;
  if (!width || !height || fit === 'inside' || fit === 'contain') {
    const scale = Math.min(x, y, most);
    const result =
      width && height && fit === 'contain'
        ? { width, height }
        : { width: area.width * scale, height: area.height * scale };
    return { x: scale, y: scale, result };
  }
  // A box larger than the picture shrinks, and keeps its shape.
  const shrink = Math.min(1, most / Math.max(x, y));
  const result = { width: width * shrink, height: height * shrink };
  const covering = Math.max(x, y) * shrink;
  return fit === 'fill' ? { x: x * shrink, y: y * shrink, result } : { x: covering, y: covering, result };
}

export function planFor(source: Size, wish: TransformSpec): RenderPlan {
  const { area, width, height, fit, focus, mayEnlarge: _, ...finish } = wish;
  const isTurned = (wish.rotate ?? 0) % 180 !== 0;
  const wanted = isTurned ? measure(wish, height, width) : measure(wish, width, height);
  const { width: across, height: down } = wanted.result;
  const limit = Math.min(
    1,
    MAX_SIDE / Math.max(across, down),
    Math.sqrt(MAX_RESULT_PIXELS / (across * down)),
  );
  const [x, y] = [wanted.x * limit, wanted.y * limit];
  const result = { width: whole(across * limit), height: whole(down * limit) };

  const scaled = { width: whole(source.width * x), height: whole(source.height * y) };
  const size = { width: whole(area.width * x), height: whole(area.height * y) };
  const region = {
    ...size,
    left: clamp(area.left * x, scaled.width - size.width),
    top: clamp(area.top * y, scaled.height - size.height),
  };
  const plan = { ...finish, scaled, region };
  if (result.width === size.width && result.height === size.height) return plan;
  if (fit === 'contain') return { ...plan, canvas: result };
  if (focus === 'smart') return { ...plan, smart: result };

  const kept = { width: Math.min(result.width, size.width), height: Math.min(result.height, size.height) };
  const left =
    region.left + clamp(focus.x * scaled.width - region.left - kept.width / 2, size.width - kept.width);
  const top =
    region.top + clamp(focus.y * scaled.height - region.top - kept.height / 2, size.height - kept.height);
  return { ...plan, region: { ...kept, left, top } };
}
