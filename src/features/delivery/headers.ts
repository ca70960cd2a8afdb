import { create as contentDisposition } from 'content-disposition';
import type { ServedFile } from './service.ts';

/** Types that a browser shows without running anything in them. */
const INLINE =
  /^(image\/(webp|jpeg|png|apng|gif|avif|bmp|x-icon)|(audio|video)\/[\w.-]+|application\/pdf|text\/plain)$/;

/** For clients that ignore `filename*`: `résumé’s` becomes `resume_s`. */
function asciiName(name: string): string {
  return name
    .normalize('NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\x20-\x7e]|["\\%]/gu, '_');
}

export function contentHeaders(file: ServedFile, download: boolean): Record<string, string> {
  const inline = INLINE.test(file.mimeType) && !download;
  return {
    'content-type': file.charset ? `${file.mimeType}; charset=${file.charset}` : file.mimeType,
    'content-disposition': contentDisposition(file.name, {
      type: inline ? 'inline' : 'attachment',
      fallback: asciiName(file.name),
    }),
    ...(inline ? {} : { 'content-security-policy': "default-src 'none'; sandbox" }),
  };
}

export function cacheHeaders(
  file: ServedFile,
  secondsLeft: number | undefined,
): Record<string, string> & { etag: string } {
  return {
    etag: `"${file.version}"`,
    'cache-control':
      secondsLeft === undefined ? 'public, max-age=31536000, immutable' : `private, max-age=${secondsLeft}`,
  };
}

/** A file URL is its own credential, so any page that holds one may read it. */
export const CROSS_ORIGIN_HEADERS = new Map([
  ['access-control-allow-origin', '*'],
  ['access-control-expose-headers', '*'],
  ['cross-origin-resource-policy', 'cross-origin'],
]);
