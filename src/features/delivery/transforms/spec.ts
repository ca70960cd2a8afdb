import {
  type Analysis,
  type Format,
  FULL,
  fitWithin,
  RECIPES,
  type Region,
  type Size,
  type TransformSpec,
} from '../../_core/images/index.ts';
import type { FocalPoint, Transform } from '../../_core/images/schemas.ts';
import { badParameter } from './parameters.ts';

/** An asset that has pixels to transform. */
export interface TransformSource {
  blobId: string;
  mimeType: string;
  analysis: Analysis & { size: Size };
  focalPoint: FocalPoint | null;
}

export interface Request {
  transform: Transform;
  /** The rendition that the URL names. It gives the size, unless the transform does. */
  rendition: string;
  /** Whether the result may have no more detail than that rendition. */
  isCapped: boolean;
  accept: string;
}

export const CENTRE: FocalPoint = { x: 0.5, y: 0.5 };
const DEFAULT_QUALITY: Record<Format, number> = { webp: 80, avif: 50, jpeg: 80, png: 100 };

export function toTransformSource<
  Asset extends Omit<TransformSource, 'analysis'> & { analysis: Analysis | null },
>(asset: Asset): TransformSource | undefined {
  const { blobId, mimeType, analysis, focalPoint } = asset;
  return analysis?.size && { blobId, mimeType, analysis: { ...analysis, size: analysis.size }, focalPoint };
}

function negotiate(accept: string, { metadata }: Analysis): Format {
  const accepts = (format: Format): boolean =>
    new RegExp(`image/${format}(?!\\s*;\\s*q=0(\\.0*)?\\s*(,|$))`, 'i').test(accept);
  if (accepts('avif') && !metadata.frames) return 'avif';
  if (accepts('webp')) return 'webp';
  return metadata.hasAlpha ? 'png' : 'jpeg';
}

/** A crop is given in the pixels of the asset's `url`, and taken from the original's. */
export function parseCropArea(crop: string | undefined, size: Size): Region {
  if (!crop || crop === 'smart') return { left: 0, top: 0, ...size };
  const [left = 0, top = 0, width = 0, height = 0] = crop.split(',').map(Number);
  const shown = fitWithin(size, FULL.longestSide);
  if (left + width > shown.width || top + height > shown.height) {
    throw badParameter('crop', `must lie within the image's ${shown.width}×${shown.height} pixels`);
  }
  const [x, y] = [size.width / shown.width, size.height / shown.height];
  return { left: left * x, top: top * y, width: width * x, height: height * y };
}

function chooseFocus({ focal, crop }: Transform, stored: FocalPoint | null): TransformSpec['focus'] {
  if (!focal) return stored ?? (crop === 'smart' ? 'smart' : CENTRE);
  const [x = 0, y = 0] = focal.split(',').map(Number);
  return { x, y };
}

/** Whether the result changes when the asset's focal point does. */
export function followsFocalPoint({ w, h, fit = 'cover', focal }: Transform): boolean {
  return Boolean(w && h) && fit === 'cover' && !focal;
}

export function wishFor(
  { analysis, focalPoint }: TransformSource,
  { transform, rendition, isCapped, accept }: Request,
): TransformSpec {
  const { w, h, dpr = 1, fit = 'cover', flip, rotate, blur, sharpen, greyscale, background, q } = transform;
  const { size } = analysis;
  const area = parseCropArea(transform.crop, size);
  const named = fitWithin(
    size,
    RECIPES.find(({ name }) => name === rendition)?.longestSide ?? Number.POSITIVE_INFINITY,
  );
  const isTurned = (rotate ?? 0) % 180 !== 0;
  const natural = isTurned
    ? (area.height * named.height) / size.height
    : (area.width * named.width) / size.width;
  const width = w ?? (h ? undefined : natural);
  const format = transform.format === 'auto' ? negotiate(accept, analysis) : (transform.format ?? 'webp');
  return {
    area,
    width: width && (isCapped ? Math.min(width, natural) : width) * dpr,
    height: h && h * dpr,
    fit,
    focus: chooseFocus(transform, focalPoint),
    flip,
    rotate: rotate || undefined,
    blur,
    sharpen,
    greyscale: greyscale || undefined,
    background: background && `#${background}`,
    format,
    quality: format === 'png' ? DEFAULT_QUALITY.png : (q ?? DEFAULT_QUALITY[format]),
  };
}
