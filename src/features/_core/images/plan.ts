import type { Size } from './recipes.ts';
import type { FocalPoint } from './schemas.ts';

export type Format = 'webp' | 'avif' | 'jpeg' | 'png';
export type Fit = 'cover' | 'contain' | 'inside' | 'fill';
export type Region = Size & { left: number; top: number };

/** The colour of an even border, and by how much its pixels typically differ from that. */
export interface Backdrop {
  colour: number[];
  noise: number;
}

/** What is left of a picture without its even border. */
export interface Subject {
  bounds: Region;
  /** Set if the border is nearly white, but not pure white. */
  offWhite?: Backdrop;
}

export interface Credits {
  creator?: string;
  copyright?: string;
}

export interface WatermarkPlacement {
  left: number;
  top: number;
  opacity: number;
}

/** A PNG that already has its final size, and where to draw it. */
export interface Overlay extends WatermarkPlacement {
  png: Uint8Array;
}

/** The steps that follow scaling and cropping. */
export interface Finish {
  /** A nearly white backdrop to turn pure white. */
  whiten?: Backdrop;
  /** Pixels of background on every side. They count towards the requested width and height. */
  padding?: number;
  credits?: Credits;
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
  /** The result's size, after any rotation. With neither, the area is scaled as far as `maxScale` allows. */
  width?: number;
  height?: number;
  fit: Fit;
  focus: FocalPoint | 'smart';
  mayEnlarge?: boolean;
  /** The largest factor by which the area may be scaled. */
  maxScale?: number;
}

/** A transform with every size worked out. Equal plans give equal pictures, so a plan is a cache key. */
export interface RenderPlan extends Finish {
  /** The whole picture is scaled to this, which lets a decoder skip detail. */
  scaled: Size;
  /** The part to cut out of the scaled picture. */
  region: Region;
  /** For a smart crop, the size to cut out of `region`. */
  smart?: Size;
  /** For `contain`, the box in which the picture is centred, before padding and rotation. */
  canvas?: Size;
}

/** WebP's limit, which is applied to every format. */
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
  { area, fit, mayEnlarge, maxScale = Number.POSITIVE_INFINITY }: TransformSpec,
  width?: number,
  height?: number,
): { x: number; y: number; result: Size } {
  const most = mayEnlarge ? maxScale : Math.min(1, maxScale);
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

/** The size of the picture that a plan produces. */
export function resultSize({ canvas, smart, region, padding = 0, rotate = 0 }: RenderPlan): Size {
  const inner = canvas ?? smart ?? region;
  const [width, height] = [inner.width + 2 * padding, inner.height + 2 * padding];
  return rotate % 180 === 0 ? { width, height } : { width: height, height: width };
}

export function planFor(source: Size, spec: TransformSpec): RenderPlan {
  const { area, width, height, fit, focus, mayEnlarge: _, maxScale: __, padding = 0, ...finish } = spec;
  const [innerWidth, innerHeight] = [width, height].map((side) => side && Math.max(1, side - 2 * padding));
  const isTurned = (spec.rotate ?? 0) % 180 !== 0;
  const wanted = isTurned ? measure(spec, innerHeight, innerWidth) : measure(spec, innerWidth, innerHeight);
  const { width: across, height: down } = wanted.result;
  const limit = Math.min(
    1,
    MAX_SIDE / (Math.max(across, down) + 2 * padding),
    Math.sqrt(MAX_RESULT_PIXELS / ((across + 2 * padding) * (down + 2 * padding))),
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
  const plan = { ...finish, padding: Math.floor(padding * limit) || undefined, scaled, region };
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
