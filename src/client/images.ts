import { WIDTH_LADDER } from '../shared/api/transforms.ts';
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

function roundUpToLadder(width: number): number {
  return WIDTH_LADDER.find((step) => step >= width) ?? Math.max(...WIDTH_LADDER);
}

/** Needs no request: `w` is raised to the next width that a URL takes unsigned. For any other transform, use `assets.sign`. */
export function imageUrl(image: Pictured, { w, format }: Pick<Transform, 'w' | 'format'> = {}): string {
  const largest = listSources(image).at(-1);
  if (!largest) throw new StowageError(0, 'not_an_image', 'The file is not an image, and has no preview.');
  const url = new URL(largest.url);
  if (w) url.searchParams.set('w', String(roundUpToLadder(w)));
  if (format) url.searchParams.set('format', format);
  return url.href;
}

/** By default the stored sizes, which cost nothing to serve. Empty for a file that has no picture. */
export function srcset(
  image: Pictured,
  { widths, format }: { widths?: number[]; format?: Transform['format'] } = {},
): string {
  const stored = listSources(image);
  const maxWidth = stored.at(-1)?.width;
  if (!maxWidth || (!widths && !format)) return stored.map(({ url, width }) => `${url} ${width}w`).join(', ');
  // An image is never enlarged, so all widths above its own give the same picture.
  const ladderWidths = (widths ?? stored.map(({ width }) => width))
    .map(roundUpToLadder)
    .sort((a, b) => a - b);
  const byWidth = new Map(ladderWidths.map((w) => [Math.min(w, maxWidth), w]));
  return [...byWidth].map(([width, w]) => `${imageUrl(image, { w, format })} ${width}w`).join(', ');
}
