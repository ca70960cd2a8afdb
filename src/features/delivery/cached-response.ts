import type { IncomingMessage } from 'node:http';
import type { BufferedResponse } from '../_core/http/index.ts';
import { evaluatePreconditions, parsePreconditions } from '../_core/input/preconditions.ts';
import type { Body, FileCache, Lookup, LookupEntry } from './cache/index.ts';
import { cacheControl } from './headers.ts';
import { lookupKey, type UrlSummary } from './parsed-urls.ts';
import { fileResponse } from './response.ts';
import type { Delivery } from './service.ts';

const NOT_MODIFIED_HEADERS = ['etag', 'last-modified', 'cache-control', 'vary'];

/** Whether the request has a header that only `fileResponse` handles. */
function isUnusual({ headers }: IncomingMessage): boolean {
  return (headers.range ?? headers['if-match'] ?? headers['if-unmodified-since']) !== undefined;
}

function isNotModified({ headers }: IncomingMessage, lookup: Lookup): boolean {
  if ((headers['if-none-match'] ?? headers['if-modified-since']) === undefined) return false;
  const { etag, 'last-modified': date } = lookup.headers;
  const validators = { etag, lastModified: date ? new Date(date) : undefined };
  return evaluatePreconditions(parsePreconditions(headers), validators, 'read') !== undefined;
}

function buildHeaders(lookup: Lookup, url: UrlSummary): Record<string, string> {
  if (url.expires === undefined && url.version === undefined) return lookup.headers;
  return { ...lookup.headers, 'cache-control': cacheControl(lookup, url) };
}

/** Returns nothing if the request needs the bytes. */
function respondWithoutBody(
  req: IncomingMessage,
  url: UrlSummary,
  lookup: Lookup,
): BufferedResponse | undefined {
  if (!isNotModified(req, lookup))
    return req.method === 'HEAD' ? { status: 200, headers: buildHeaders(lookup, url) } : undefined;
  const all = buildHeaders(lookup, url);
  const headers: Record<string, string> = {};
  for (const name of NOT_MODIFIED_HEADERS) if (all[name]) headers[name] = all[name];
  return { status: 304, headers };
}

function respondWithBody(cache: FileCache, url: UrlSummary, lookup: Lookup, body: Body): BufferedResponse {
  cache.countRead(lookup);
  return { status: 200, headers: buildHeaders(lookup, url), body: body.bytes, onSent: body.release };
}

function respondFromCache(
  cache: FileCache,
  req: IncomingMessage,
  url: UrlSummary,
  entry: LookupEntry,
): BufferedResponse | undefined {
  const lookup = cache.lookups.read(entry);
  if (!lookup) return undefined;
  let response = respondWithoutBody(req, url, lookup);
  if (!response) {
    const body = cache.readNow(entry, lookup);
    if (!body) return undefined;
    response = respondWithBody(cache, url, lookup, body);
  }
  response.isFromCache = true;
  return response;
}

async function respondFromDatabase(
  delivery: Delivery,
  req: IncomingMessage,
  target: string,
  summary: UrlSummary,
): Promise<Response | BufferedResponse> {
  const { cache } = delivery;
  const { accept = '' } = req.headers;
  const url = delivery.parser.parse(target);
  const open = () => delivery.open(url, accept);
  const { file, cached } = isUnusual(req)
    ? { file: await open() }
    : await cache.load(lookupKey(summary, accept), url.download, open);
  if (cached) {
    const { entry, lookup } = cached;
    const bodiless = respondWithoutBody(req, summary, lookup);
    if (bodiless) return bodiless;
    const body = await cache.read(entry, lookup, file);
    if (body) return respondWithBody(cache, summary, lookup, body);
  }
  const { download, expires, version } = url;
  return fileResponse(req, file, { download, expires, version, allowRedirect: true });
}

/** Responds to a GET or HEAD of a file URL. It returns a promise only if it must wait. */
export function respondToFileUrl(
  delivery: Delivery,
  req: IncomingMessage,
  target: string,
): BufferedResponse | Promise<Response | BufferedResponse> {
  const { cache } = delivery;
  const url = delivery.parser.summarise(target);
  const entry = isUnusual(req) ? undefined : cache.lookups.find(lookupKey(url, req.headers.accept));
  if (!entry) return respondFromDatabase(delivery, req, target, url);
  const respond = () =>
    respondFromCache(cache, req, url, entry) ?? respondFromDatabase(delivery, req, target, url);
  return cache.catchUp()?.then(respond) ?? respond();
}
