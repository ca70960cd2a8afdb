import { combineRanges, parse as parseRange } from 'range-parser';
import { AppError } from '../_core/errors.ts';
import { problemResponse, streamResponse } from '../_core/http/index.ts';
import {
  evaluatePreconditions,
  isRangeCurrent,
  parsePreconditions,
  preconditionFailed,
  type RequestHeaders,
  readHeader,
} from '../_core/input/preconditions.ts';
import type { ByteRange } from '../_core/storage/index.ts';
import type { ServedFile } from './content.ts';
import { cacheHeaders, contentHeaders, fileHeaders, fileValidators, type HeaderOptions } from './headers.ts';

export interface FileResponseOptions extends HeaderOptions {
  /** Lets a store that is set up for it send the bytes itself. */
  allowRedirect?: boolean;
}

/** The code with which range-parser reports a range outside the file. */
const UNSATISFIABLE = 2;
const REDIRECT_SECONDS = 60;

/** Returns nothing for a malformed or multiple range, since RFC 9110 lets a server send the whole file instead. */
function parseRangeHeader(header: string | undefined, size: number): ByteRange | 'unsatisfiable' | undefined {
  if (!header || !/^bytes=/i.test(header)) return undefined;
  const { code, ranges } = parseRange(size, header);
  if (code === UNSATISFIABLE && ranges.length === 0) return 'unsatisfiable';
  const [only, ...more] = combineRanges(ranges);
  return only && more.length === 0 ? { start: only.start, end: only.end } : undefined;
}

function rangeNotSatisfiable(size: number): Response {
  const response = problemResponse(
    new AppError('range_not_satisfiable', `The range lies outside the file's ${size} bytes.`),
  );
  response.headers.set('content-range', `bytes */${size}`);
  return response;
}

/** Returns nothing unless the store should send this file itself. */
async function redirectToStore(
  file: ServedFile,
  { download, expires, allowRedirect }: FileResponseOptions,
): Promise<Response | undefined> {
  if (!allowRedirect || !file.presign) return undefined;
  const headers = contentHeaders(file, download);
  const location = await file.presign({
    contentType: headers['content-type'],
    contentDisposition: headers['content-disposition'],
    // The store's URL must not outlive the signed URL that led to it.
    seconds: expires
      ? Math.max(1, Math.min(REDIRECT_SECONDS, Math.floor((expires - Date.now()) / 1000)))
      : REDIRECT_SECONDS,
  });
  if (!location) return undefined;
  return new Response(null, { status: 302, headers: { location, 'cache-control': 'no-store' } });
}

/**
 * Builds the response for a file, with conditional requests, ranges and HEAD. Any route may return it.
 */
export async function fileResponse(
  { method, headers }: { method?: string; headers: RequestHeaders },
  file: ServedFile,
  options: FileResponseOptions,
): Promise<Response> {
  const validators = fileValidators(file);
  const isGet = method === 'GET';
  // A share link's POST has already used up one of its downloads, so it always gets the whole file.
  const preconditions = method === 'POST' ? undefined : parsePreconditions(headers);
  const unmet = evaluatePreconditions(preconditions, validators, 'read');
  if (unmet?.status === 304) return new Response(null, { status: 304, headers: cacheHeaders(file, options) });
  if (unmet) {
    // A client that was redirected before holds the store's ETag, which only the store can judge.
    const redirect = isGet && (await redirectToStore(file, options));
    if (redirect) return redirect;
    throw preconditionFailed(unmet);
  }
  if (method === 'HEAD') return new Response(null, { headers: fileHeaders(file, options) });

  const usesRange = isGet && isRangeCurrent(headers, validators);
  const range = usesRange ? parseRangeHeader(readHeader(headers, 'range'), file.size) : undefined;
  if (range === 'unsatisfiable') return rangeNotSatisfiable(file.size);

  // A player asks for one range after another, and only the first is a new download.
  if (!range || (range.start === 0 && range.end > 1)) file.onDownload?.();
  file.onRead?.();

  // The store has other validators, and would fail a condition that holds here.
  const usesOurValidators = preconditions?.ifMatch || (range && readHeader(headers, 'if-range'));
  const redirect = !usesOurValidators && (await redirectToStore(file, options));
  if (redirect) return redirect;

  return streamResponse(
    file.lend?.(range) ?? file.read(range),
    range ? range.end - range.start + 1 : file.size,
    {
      status: range ? 206 : 200,
      headers: fileHeaders(file, options, range),
    },
  );
}
