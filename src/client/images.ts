import { EXACT_WIDTHS, isPanorama, PANORAMA_WIDTHS } from '../shared/api/transforms.ts';
import type { Asset, Transform } from './api.ts';
import { StowageError } from './errors.ts';

/** An asset or a product image. */
export type Pictured = Pick<Asset, 'url' | 'variants' | 'metadata'> & { mimeType?: string };

/** The sizes that are stored, the smallest first, each once. */
export function listSources({
  url,
  mimeType,
  variants,
  metadata: { width, height },
}: Pictured): { url: string; width: number; height: number }[] {
  const all = [
    ...Object.values(variants),
    ...(mimeType === 'image/webp' && width && height ? [{ url, width, height }] : []),
  ];
  return [...new Map(all.map((source) => [source.width, source])).values()].sort((a, b) => a.width - b.width);
}

/** The widths that this image's URL gives in full without a signature. */
function unsignedWidths({ metadata: { width = 0, height = 0, maxWidth } }: Pictured): readonly number[] {
  return maxWidth && isPanorama({ width, height }) ? [...EXACT_WIDTHS, ...PANORAMA_WIDTHS] : EXACT_WIDTHS;
}

function roundUpToLadder(image: Pictured, width: number): number {
  const ladder = unsignedWidths(image);
  return ladder.find((step) => step >= width) ?? Math.max(...ladder);
}

/** The widest picture that `imageUrl` can give. A very tall or very wide image has more than its stored sizes. */
function availableWidth(image: Pictured): number | undefined {
  const largest = listSources(image).at(-1);
  // A private link to a smaller size, as a product's image has, never gives more than that size.
  const isCapped = largest?.url.includes('expires=') && image.mimeType !== 'image/webp';
  return isCapped ? largest?.width : (image.metadata.maxWidth ?? largest?.width);
}

/** Dropping an option would give a different picture from the one that was asked for. */
function refuseOtherOptions(caller: string, accepted: string, others: object): void {
  const [field] = Object.entries(others).find(([, value]) => value !== undefined && value !== null) ?? [];
  if (!field) return;
  const message = `${caller} cannot apply "${field}". It takes only ${accepted}. For any other transform, save a preset and pass { preset }, or get a signed URL from assets.sign(id, { transform }).`;
  throw new StowageError(0, 'invalid_options', message, { field });
}

/**
 * Builds a URL without a request. `w` is raised to the next width that an unsigned URL gives in full. For any
 * other transform, use a preset or `assets.sign`.
 */
export function imageUrl(
  image: Pictured,
  { w, format, preset, ...others }: Pick<Transform, 'w' | 'format' | 'preset'> = {},
): string {
  refuseOtherOptions('imageUrl', '"w", "format" and "preset"', others);
  const largest = listSources(image).at(-1);
  if (!largest) throw new StowageError(0, 'not_an_image', 'The file is not an image, and has no preview.');
  const url = new URL(largest.url);
  if (preset) url.searchParams.set('preset', preset);
  if (w) url.searchParams.set('w', String(roundUpToLadder(image, w)));
  if (format) url.searchParams.set('format', format);
  return url.href;
}

/** The stored sizes stop at 1920 pixels on the longer side, which is too few for a very tall or very wide image. */
function widthsBeyondStored(image: Pictured, storedWidth: number, maxWidth: number): number[] {
  if (maxWidth <= storedWidth) return [];
  return [480, 800, 1200, 1920, ...PANORAMA_WIDTHS]
    .filter((w) => w > storedWidth && w < maxWidth)
    .concat(roundUpToLadder(image, maxWidth));
}

/**
 * By default lists the stored sizes, which cost nothing to serve, and larger ones for a very tall or very
 * wide image. With `preset`, pass `widths` up to the preset's own. Empty for a file that has no picture.
 */
export function srcset(
  image: Pictured,
  { widths, format, preset, ...others }: { widths?: number[] } & Pick<Transform, 'format' | 'preset'> = {},
): string {
  refuseOtherOptions('srcset', '"widths", "format" and "preset"', others);
  const stored = listSources(image);
  const maxWidth = availableWidth(image);
  if (!maxWidth) return '';
  const storedWidths = stored.map(({ width }) => width);
  const larger = widthsBeyondStored(image, Math.max(...storedWidths), maxWidth);
  const usesStored = !widths && !format && !preset;
  const urlByWidth = new Map(usesStored ? stored.map(({ width, url }) => [width, url]) : []);
  const wanted = usesStored ? larger : (widths ?? [...storedWidths, ...larger]);
  // An image is never enlarged, so all widths above its own give the same picture. A preset may pad it, though.
  for (const w of wanted.map((width) => roundUpToLadder(image, width)).sort((a, b) => a - b))
    urlByWidth.set(preset ? w : Math.min(w, maxWidth), imageUrl(image, { w, format, preset }));
  return [...urlByWidth].map(([width, url]) => `${url} ${width}w`).join(', ');
}
