import { create as contentDisposition } from 'content-disposition';
import { normalizeText } from '../../shared/lib/unicode.ts';
import type { Validators } from '../_core/input/preconditions.ts';
import type { ByteRange } from '../_core/storage/index.ts';
import type { ServedFile } from './content.ts';
import { namesVersion } from './path-urls.ts';

export interface HeaderOptions {
  /** Makes a browser save the file even if it could show it. */
  download: boolean;
  /**
   * Until when the client may cache the file, in milliseconds. A route of the app passes `Date.now()`,
   * because its URL is not the file's own. `undefined` means that the file is public.
   */
  expires: number | undefined;
  /** The URL's `v` parameter. */
  version?: string;
}

/** What decides how long a client may cache a file. */
export type CachePolicy = Pick<
  ServedFile,
  'variesByAccept' | 'followsFocalPoint' | 'followsReplacements' | 'pinnedBy' | 'mustRevalidate'
>;

const YEAR = 31_536_000;
/** How long a crop may lag behind a changed focal point. */
const FOCAL_POINT_SECONDS = 3600;
/** How long a URL by path may lag behind a replaced file. */
const PATH_URL_SECONDS = 60;

/** A second defence behind the sanitiser. It allows only the styles, pictures and fonts inside the SVG. */
const VECTOR_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; sandbox";

const PASSIVE_TYPES =
  /^(image\/(webp|jpeg|png|apng|gif|avif|bmp|x-icon)|(audio|video)\/[\w.-]+|application\/pdf|text\/plain)$/;

/** Whether a browser shows this type without running anything in it. */
export function isPassiveType(mimeType: string): boolean {
  return PASSIVE_TYPES.test(mimeType);
}

/** For clients that ignore `filename*`: `résumé’s` becomes `resume_s`. */
function asciiName(name: string): string {
  return normalizeText(name, 'NFD')
    .replace(/\p{M}/gu, '')
    .replace(/[^\x20-\x7e]|["\\%]/gu, '_');
}

export function contentHeaders(
  file: Pick<ServedFile, 'name' | 'mimeType' | 'charset' | 'isSanitised'>,
  download: boolean,
): Record<string, string> {
  const inline = (file.isSanitised || isPassiveType(file.mimeType)) && !download;
  return {
    'content-type': file.charset ? `${file.mimeType}; charset=${file.charset}` : file.mimeType,
    'content-disposition': contentDisposition(file.name, {
      type: inline ? 'inline' : 'attachment',
      fallback: asciiName(file.name),
    }),
    ...(inline ? {} : { 'content-security-policy': "default-src 'none'; sandbox" }),
    ...(file.isSanitised && { 'content-security-policy': VECTOR_POLICY }),
  };
}

export function cachePolicy(file: ServedFile): CachePolicy {
  return {
    variesByAccept: file.variesByAccept || undefined,
    followsFocalPoint: file.followsFocalPoint || undefined,
    followsReplacements: file.followsReplacements,
    pinnedBy: file.pinnedBy,
    mustRevalidate: file.mustRevalidate || undefined,
  };
}

export function cacheControl(
  { variesByAccept, followsFocalPoint, followsReplacements, pinnedBy = '', mustRevalidate }: CachePolicy,
  { expires, version = '' }: Pick<HeaderOptions, 'expires' | 'version'>,
): string {
  const secondsLeft = expires === undefined ? YEAR : Math.max(0, Math.floor((expires - Date.now()) / 1000));
  // Many CDNs ignore `Vary: Accept`, and would give one browser's AVIF to all.
  const audience = expires === undefined && !variesByAccept ? 'public' : 'private';
  if (mustRevalidate) return `${audience}, no-cache`;
  if (followsReplacements && !namesVersion(version, pinnedBy))
    return `${audience}, max-age=${Math.min(secondsLeft, PATH_URL_SECONDS)}`;
  if (followsFocalPoint) return `${audience}, max-age=${Math.min(secondsLeft, FOCAL_POINT_SECONDS)}`;
  return `${audience}, max-age=${secondsLeft}${expires === undefined ? ', immutable' : ''}`;
}

export function fileValidators({ version, lastModified }: ServedFile): Validators {
  return { etag: `"${version}"`, lastModified };
}

/** The headers of a 304 response. */
export function cacheHeaders(file: ServedFile, options: HeaderOptions): Record<string, string> {
  const { etag, lastModified } = fileValidators(file);
  return {
    etag,
    ...(lastModified && { 'last-modified': lastModified.toUTCString() }),
    'cache-control': cacheControl(file, options),
    ...(file.variesByAccept && { vary: 'Accept' }),
  };
}

/** The headers of a 200 response or, with `range`, of a 206 response. */
export function fileHeaders(
  file: ServedFile,
  options: HeaderOptions,
  range?: ByteRange,
): Record<string, string> {
  return {
    ...cacheHeaders(file, options),
    ...contentHeaders(file, options.download),
    'accept-ranges': 'bytes',
    'content-length': String(range ? range.end - range.start + 1 : file.size),
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${file.size}` }),
  };
}

/** A file URL is its own credential, so any page that holds one may read it. */
export const CROSS_ORIGIN_HEADERS = {
  'access-control-allow-origin': '*',
  'access-control-expose-headers': '*',
  'cross-origin-resource-policy': 'cross-origin',
};
