// `stowage/next`. The build adds 'use client', so that a Server Component can pass the loader as a prop.
import { UNSIGNED_QUALITY, WIDTH_LADDER } from '../shared/api/transforms.ts';

export interface LoaderProps {
  src: string;
  width: number;
  quality?: number;
}

/** The end of an asset's URL, which is its key and a file name. An SVG's `vectorUrl` takes no width, so it is not listed. */
const ASSET_PATH = /\/[\w-]{22}\/((full|md|sm|xs|preset|unedited)\.webp|original\.[\w-]+)$/;
/** A URL by path has `/b/` and the bucket's id. */
const BUCKET_PATH = /\/b\/[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}\/./;
/** The parameters that Stowage puts before a signature, and that are no part of a transform. */
const LINK_PARAMETERS = ['expires', 'download', 'v'];

/** A signature that covers a transform allows no change to it. One that only opens a private file does. */
function hasSignedTransform(query: URLSearchParams): boolean {
  if (!query.has('signature')) return false;
  const names = [...query.keys()];
  const signed = names.slice(0, names.indexOf('signature'));
  return !query.has('expires') || signed.some((name) => !LINK_PARAMETERS.includes(name));
}

/**
 * A loader for `next/image`. It asks Stowage for the next width that needs no signature. A source that
 * Stowage cannot resize, such as a file of the app or a link with a signed transform, is returned as it is.
 */
export function stowageLoader({ src, width, quality = UNSIGNED_QUALITY }: LoaderProps): string {
  const [, path = '', search = '', fragment = ''] = /^([^?#]*)([^#]*)(.*)$/s.exec(src) ?? [];
  const query = new URLSearchParams(search);
  if (!(ASSET_PATH.test(path) || BUCKET_PATH.test(path)) || hasSignedTransform(query)) return src;

  for (const name of ['w', 'width', 'q', 'quality']) query.delete(name);
  query.set('w', String(WIDTH_LADDER.find((step) => step >= width) ?? Math.max(...WIDTH_LADDER)));
  // Without `q`, Stowage uses 80 for WebP, which is the best that needs no signature. A preset and
  // another format keep their own quality.
  if (quality <= UNSIGNED_QUALITY && !query.has('preset') && !query.has('format'))
    query.set('q', String(UNSIGNED_QUALITY));
  return `${path}?${query}${fragment}`;
}

export default stowageLoader;
