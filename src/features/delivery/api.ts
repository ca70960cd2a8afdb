import type { IncomingMessage, ServerResponse } from 'node:http';
import { combineRanges, parse as parseRange } from 'range-parser';
import { parseBoolean } from '../../shared/lib/booleans.ts';
import { AppError } from '../_core/errors.ts';
import { type Answer, type Handlers, sendStream } from '../_core/http/index.ts';
import {
  evaluatePreconditions,
  isRangeCurrent,
  parsePreconditions,
  preconditionFailed,
} from '../_core/input/preconditions.ts';
import type { ByteRange } from '../_core/storage/index.ts';
import type { Opened, ServedFile } from './content.ts';
import { CROSS_ORIGIN_HEADERS, cacheHeaders, contentHeaders, fileValidators } from './headers.ts';
import type { Delivery } from './service.ts';

const UNSATISFIABLE = 2;
const REDIRECT_SECONDS = 60;
const ALLOWED_METHODS = 'GET, HEAD, OPTIONS';

/** RFC 9110 lets a server answer with the whole file instead, as we do for a malformed or multiple range. */
function readRange(req: IncomingMessage, res: ServerResponse, size: number): ByteRange | undefined {
  const { range } = req.headers;
  if (!range || !/^bytes=/i.test(range)) return undefined;
  const { code, ranges } = parseRange(size, range);
  if (code === UNSATISFIABLE && ranges.length === 0) {
    res.setHeader('content-range', `bytes */${size}`);
    throw new AppError('range_not_satisfiable', `The range lies outside the file's ${size} bytes.`);
  }
  const [only, ...more] = combineRanges(ranges);
  return only && more.length === 0 ? { start: only.start, end: only.end } : undefined;
}

/** Redirects to the store, if the store is to send this file itself. Returns whether it did. */
async function redirectToStore(
  res: ServerResponse,
  { file, expires }: Opened,
  download: boolean,
): Promise<boolean> {
  if (!file.presign) return false;
  const described = contentHeaders(file, download);
  const location = await file.presign({
    contentType: described['content-type'],
    contentDisposition: described['content-disposition'],
    // The store's URL must not outlive the signed URL that led to it.
    seconds: expires
      ? Math.max(1, Math.min(REDIRECT_SECONDS, Math.floor((expires - Date.now()) / 1000)))
      : REDIRECT_SECONDS,
  });
  if (location) res.writeHead(302, { location, 'cache-control': 'no-store', 'content-length': 0 }).end();
  return Boolean(location);
}

async function sendFile(
  req: IncomingMessage,
  res: ServerResponse,
  { file, expires }: Opened,
  download: boolean,
  allowRedirect = false,
): Promise<void> {
  const caching = cacheHeaders(file, expires);
  const validators = fileValidators(file);
  const isGet = req.method === 'GET';
  // A share link's POST has already used up one of its downloads, so it always gets the whole file.
  const preconditions = req.method === 'POST' ? undefined : parsePreconditions(req.headers);
  const unmet = evaluatePreconditions(preconditions, validators, 'read');
  if (unmet?.status === 304) return void res.writeHead(304, caching).end();
  if (unmet) {
    // A client that was redirected before holds the store's ETag, which only the store can judge.
    if (allowRedirect && isGet && (await redirectToStore(res, { file, expires }, download))) return;
    throw preconditionFailed(unmet);
  }

  const range = isGet && isRangeCurrent(req.headers, validators) ? readRange(req, res, file.size) : undefined;
  const status = range ? 206 : 200;
  const headers = {
    ...caching,
    ...contentHeaders(file, download),
    'accept-ranges': 'bytes',
    'content-length': range ? range.end - range.start + 1 : file.size,
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${file.size}` }),
  };
  if (req.method === 'HEAD') return void res.writeHead(status, headers).end();

  // A player asks for one range after another, and only the first is a new download.
  if (!range || (range.start === 0 && range.end > 1)) file.onDownload?.();
  file.onRead?.();
  // The store has other validators, and would fail a condition that holds here.
  const usesOurValidators = preconditions?.ifMatch || (range && req.headers['if-range']);
  if (allowRedirect && !usesOurValidators && (await redirectToStore(res, { file, expires }, download)))
    return;
  await sendStream(res, status, headers, file.lend?.(range) ?? file.read(range));
}

/** Sends a file from a route of the app. Its URL is not the file's own, so nothing may cache it. */
export function fileAnswer(file: ServedFile, download: boolean): Answer {
  return (req, res) => sendFile(req, res, { file, expires: Date.now() }, download);
}

export function deliveryHandler(delivery: Delivery, filesPath: string): Handlers['files'] {
  return async (req, res) => {
    for (const [name, value] of CROSS_ORIGIN_HEADERS) res.setHeader(name, value);
    if (req.method === 'OPTIONS')
      return void res.writeHead(204, { allow: ALLOWED_METHODS, 'access-control-allow-headers': '*' }).end();
    if (req.method !== 'GET' && req.method !== 'HEAD') {
      res.setHeader('allow', ALLOWED_METHODS);
      throw new AppError('method_not_allowed', 'A file URL can only be read, with GET or HEAD.');
    }

    const [path = '', search] = (req.url ?? '').slice(filesPath.length + 1).split('?', 2);
    const query = new URLSearchParams(search);
    const download = parseBoolean(query.get('download') ?? 'false') !== false;
    const opened = await delivery.hot.opening(req, download, () =>
      delivery.open(path, query, req.headers.accept ?? ''),
    );
    await sendFile(req, res, opened, download, true);
  };
}
