import {
  type Analysis,
  type Edit,
  editedSize,
  type Fit,
  type Format,
  FULL,
  fitWithin,
  RECIPES,
  type Region,
  type SavedEdit,
  type Size,
  type TransformSpec,
} from '../../_core/images/index.ts';
import type { FocalPoint, Transform } from '../../_core/images/schemas.ts';
import { SVG_TYPE } from '../vector.ts';
import { badParameter } from './parameters.ts';

/** An asset that has a picture to transform. */
export interface TransformSource {
  blobId: string;
  mimeType: string;
  /** Its size and metadata describe the picture after the asset's edit. */
  analysis: Analysis & { size: Size };
  focalPoint: FocalPoint | null;
  edit: Edit | null;
  uneditedSize: Size;
}

export interface TransformRequest {
  transform: Transform;
  /** The rendition that the URL names. It sets the size, unless the transform does. */
  rendition: string;
  /** Whether the result may have no more detail than that rendition. */
  isCapped: boolean;
  /** Whether the result may have no more detail than the 1920 pixel copy. */
  isLimitedToFull?: boolean;
  accept: string;
}

type StoredPicture = Pick<TransformSource, 'blobId' | 'mimeType' | 'focalPoint'> & {
  analysis: Analysis | null;
  edit: SavedEdit | null;
};

type ScaleLimits = Pick<TransformSpec, 'mayEnlarge' | 'maxScale'>;

/** A trimmed subject is enlarged up to this factor to fill its box, so that all products look equally large. */
const MAX_TRIM_ENLARGEMENT = 4;

export const CENTRE: FocalPoint = { x: 0.5, y: 0.5 };
const DEFAULT_QUALITY: Record<Format, number> = { webp: 80, avif: 50, jpeg: 80, png: 100 };

export function toTransformSource({
  blobId,
  mimeType,
  analysis,
  focalPoint,
  edit,
}: StoredPicture): TransformSource | undefined {
  if (!analysis?.size) return undefined;
  const size = edit ? editedSize(analysis.size, edit) : analysis.size;
  const metadata = { ...analysis.metadata, ...edit?.appearance };
  return {
    blobId,
    mimeType,
    analysis: { ...analysis, size, metadata },
    focalPoint,
    edit,
    uneditedSize: analysis.size,
  };
}

const NEGOTIATED_FORMATS = (['avif', 'webp'] as const).map((format) => ({
  format,
  pattern: new RegExp(`image/${format}(?!\\s*;\\s*q=0(\\.0*)?\\s*(,|$))`, 'i'),
}));

/** All that `format=auto` learns from an Accept header. */
export function acceptedFormats(accept: string): Format[] {
  return NEGOTIATED_FORMATS.filter(({ pattern }) => pattern.test(accept)).map(({ format }) => format);
}

function negotiate(accept: string, { metadata }: Analysis): Format {
  const accepted = acceptedFormats(accept);
  if (accepted.includes('avif') && !metadata.frames) return 'avif';
  if (accepted.includes('webp')) return 'webp';
  return metadata.hasAlpha ? 'png' : 'jpeg';
}

/** Converts a crop from the pixels of the asset's `url` to those of the full-size picture. */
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

function chooseFit({ fit, trim, padding }: Transform): Fit {
  return fit ?? (trim || padding ? 'contain' : 'cover');
}

/** Whether the result changes when the asset's focal point does. */
export function followsFocalPoint(transform: Transform): boolean {
  return Boolean(transform.w && transform.h) && chooseFit(transform) === 'cover' && !transform.focal;
}

function chooseScaleLimits(
  size: Size,
  isVector: boolean,
  { transform, rendition, isCapped }: TransformRequest,
): ScaleLimits {
  const { w, h, dpr = 1, trim } = transform;
  const longestSide = RECIPES.find(({ name }) => name === rendition)?.longestSide ?? Number.POSITIVE_INFINITY;
  const renditionScale = Math.min(1, longestSide / Math.max(size.width, size.height));
  if (isCapped && renditionScale < 1) return { maxScale: renditionScale };
  // An SVG is drawn again at the size that is asked for.
  if (isVector && !isCapped) return { mayEnlarge: true, maxScale: w || h ? undefined : renditionScale * dpr };
  if (!w && !h) return { maxScale: renditionScale * dpr };
  return trim && w && h && chooseFit(transform) === 'contain'
    ? { mayEnlarge: true, maxScale: MAX_TRIM_ENLARGEMENT }
    : {};
}

function limitScale(size: Size, isVector: boolean, request: TransformRequest): ScaleLimits {
  const limits = chooseScaleLimits(size, isVector, request);
  const { w, h } = request.transform;
  // Only a preset can set a box here. Its subject must still fill the box, as it does with the preset alone.
  const fillsBox = w && h && chooseFit(request.transform) === 'contain';
  if (!request.isLimitedToFull || fillsBox) return limits;
  const fullScale = FULL.longestSide / Math.max(size.width, size.height);
  return { ...limits, maxScale: Math.min(limits.maxScale ?? fullScale, fullScale) };
}

export function buildSpec(
  { analysis, focalPoint, mimeType }: TransformSource,
  request: TransformRequest,
): TransformSpec {
  const { transform, accept } = request;
  const { w, h, dpr = 1, flip, rotate, blur, sharpen, greyscale, background, padding = 0, q } = transform;
  const { creator, copyright } = analysis.metadata;
  const format = transform.format === 'auto' ? negotiate(accept, analysis) : (transform.format ?? 'webp');
  return {
    area: parseCropArea(transform.crop, analysis.size),
    width: w && w * dpr,
    height: h && h * dpr,
    ...limitScale(analysis.size, mimeType === SVG_TYPE, request),
    fit: chooseFit(transform),
    focus: chooseFocus(transform, focalPoint),
    padding: Math.round(padding * dpr),
    flip,
    rotate: rotate || undefined,
    blur,
    sharpen,
    greyscale: greyscale || undefined,
    background: background && `#${background}`,
    credits: transform.keepCopyright && (creator || copyright) ? { creator, copyright } : undefined,
    format,
    quality: format === 'png' ? DEFAULT_QUALITY.png : (q ?? DEFAULT_QUALITY[format]),
  };
}
