import type { Transform } from '../../../_core/images/schemas.ts';

export const FITS: Record<string, string> = {
  cover: 'Crop to fill the size',
  contain: 'Fit inside, on the background',
  inside: 'Fit inside, keeping the shape',
  fill: 'Stretch',
};

export const FORMATS: Record<string, string> = {
  webp: 'WebP',
  jpeg: 'JPEG',
  png: 'PNG',
  avif: 'AVIF',
  auto: 'The best for each browser',
};

/** The main facts about a transform, for a list. */
export function describeTransform({
  w,
  h,
  fit,
  format,
  trim,
  greyscale,
  watermark,
}: Transform): (string | undefined)[] {
  const size = w && h ? `${w} × ${h}` : w ? `${w} wide` : h ? `${h} high` : 'Full size';
  return [
    size,
    fit && FITS[fit],
    format && FORMATS[format],
    trim ? 'Border trimmed' : undefined,
    greyscale ? 'Black and white' : undefined,
    watermark && 'Watermark',
  ];
}
