import type { IncomingMessage, ServerResponse } from 'node:http';
import { combineRanges, parse as parseRange } from 'range-parser';
import { AppError } from '../_core/errors.ts';
import { type Answer, type Handlers, sendStream } from '../_core/http/index.ts';
import type { ByteRange } from '../_core/storage/index.ts';
import type { Opened, ServedFile } from './content.ts';
import { CROSS_ORIGIN_HEADERS, cacheHeaders, contentHeaders, isFresh } from './headers.ts';
import type { Delivery } from './service.ts';

const UNSATISFIABLE = 2;
const REDIRECT_SECONDS = 60;

/** RFC 9110 lets a server answer with the whole file instead, as we do for a malformed or multiple range. */
function rangeOf(
  req: IncomingMessage,
  res: ServerResponse,
  size: number,
  etag: string,
): ByteRange | undefined {
  const { range, 'if-range': condition = etag } = req.headers;
  if (!range?.startsWith('bytes=') || condition !== etag) return undefined;
  const { code, ranges } = parseRange(size, range);
  if (code === UNSATISFIABLE && ranges.length === 0) {
    res.setHeader('content-range', `bytes */${size}`);
    throw new AppError(
      'out_of_range',
      'range_not_satisfiable',
      `The range lies outside the file's ${size} bytes.`,
    );
  }
  const [only, ...more] = combineRanges(ranges);
  return only && more.length === 0 ? { start: only.start, end: only.end } : undefined;
}

async function sendFile(
  req: IncomingMessage,
  res: ServerResponse,
  { file, expires }: Opened,
  download: boolean,
  mayRedirect = false,
): Promise<void> {
  const caching = cacheHeaders(file, expires);
  if (isFresh(req, caching.etag)) return void res.writeHead(304, caching).end();

  const range = req.method === 'POST' ? undefined : rangeOf(req, res, file.size, caching.etag);
  const status = range ? 206 : 200;
  const described = contentHeaders(file, download);
  const headers = {
    ...caching,
    ...described,
    'accept-ranges': 'bytes',
    'content-length': range ? range.end - range.start + 1 : file.size,
    ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${file.size}` }),
  };
  if (req.method === 'HEAD') res.writeHead(status, headers).end();
  else {
    // A player asks for one range after another, and only the first is a new download.
    if (!range || (range.start === 0 && range.end > 1)) file.onDownload?.();
    file.onRead?.();
    const grant = {
      contentType: described['content-type'],
      contentDisposition: described['content-disposition'],
      seconds: REDIRECT_SECONDS,
    };
    const location = mayRedirect && (await file.presign?.(grant));
    if (location) res.writeHead(302, { location, 'cache-control': 'no-store', 'content-length': 0 }).end();
    else await sendStream(res, status, headers, file.lend?.(range) ?? file.read(range));
  }
}

/** Sends a file from a route of the app. Its URL is not the file's own, so nothing may cache it. */
export function fileAnswer(file: ServedFile, download: boolean): Answer {
  return (req, res) => sendFile(req, res, { file, expires: Date.now() }, download);
}

export function deliveryHandler(delivery: Delivery, filesPath: string): Handlers['files'] {
  return async (req, res) => {
    for (const [name, value] of CROSS_ORIGIN_HEADERS) res.setHeader(name, value);
    if (req.method === 'OPTIONS')
      return void res.writeHead(204, { 'access-control-allow-headers': '*' }).end();
    if (req.method !== 'GET' && req.method !== 'HEAD')
      throw new AppError('not_found', 'not_found', 'A file URL answers GET and HEAD only.');

    const [path = '', search] = (req.url ?? '').slice(filesPath.length + 1).split('?', 2);
    const query = new URLSearchParams(search);
    const download = query.has('download');
    const opened = await delivery.hot.opening(req, download, () =>
      delivery.open(path, query, req.headers.accept ?? ''),
    );
    await sendFile(req, res, opened, download, true);
  };
}
