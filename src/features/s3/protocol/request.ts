import { isUtf8 } from 'node:buffer';
import { S3Error } from './errors.ts';

/** A request's line and headers. The path is never normalised: `a//b` and `a/../b` are keys of their own. */
export interface S3Request {
  method: string;
  /** Exactly as it was sent. */
  rawPath: string;
  /** Whether the host, rather than the path, names the bucket. */
  isVirtualHost: boolean;
  /** Empty for a call on the service. */
  bucket: string;
  /** Empty for a call on a bucket. */
  key: string;
  query: Map<string, string>;
  /** By lower-case name. Each character of a value stands for one byte. */
  headers: Map<string, string>;
}

/** The headers that are stored with an object, and returned with it. */
export const STORED_HEADERS = [
  'cache-control',
  'content-disposition',
  'content-encoding',
  'content-language',
  'content-type',
  'expires',
];

/** Some SDKs copy these into a presigned URL's query. `Expires` is left out, as Signature V2 has that name. */
export const CONTENT_HEADERS = [...STORED_HEADERS.filter((name) => name !== 'expires'), 'content-md5'];

/** Encodes all but the unreserved characters of RFC 3986, as signatures require. */
export function uriEncode(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (character) => `%${character.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export function encodeKey(key: string): string {
  return uriEncode(key).replaceAll('%2F', '/');
}

/** Refuses bytes that are not UTF-8, since guessing their encoding would give two keys one name. */
export function uriDecode(text: string): string {
  if (!/[%\x80-\xff]/.test(text)) return text;
  const unescaped = text.replace(/%([0-9a-f]{2})/gi, (_, hex) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const bytes = Buffer.from(unescaped, 'latin1');
  if (!isUtf8(bytes) || bytes.includes(0))
    throw new S3Error('InvalidURI', 'The URL must be percent-encoded UTF-8, without NUL characters.');
  return bytes.toString();
}

/** Splits at the first separator only. */
export function splitOnce(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + separator.length)];
}

export function parsePairs(text: string): [string, string][] {
  return text
    .split('&')
    .filter(Boolean)
    .map((pair) => {
      const [name, value] = splitOnce(pair.replaceAll('+', ' '), '=');
      return [uriDecode(name), uriDecode(value)];
    });
}

function parseQuery(text: string): Map<string, string> {
  const query = new Map<string, string>();
  for (const [name, value] of parsePairs(text)) {
    if (query.has(name)) throw new S3Error('InvalidArgument', `The query has "${name}" more than once.`);
    query.set(name, value);
  }
  return query;
}

function collectHeaders(rawHeaders: string[]): Map<string, string> {
  const headers = new Map<string, string>();
  for (let index = 0; index < rawHeaders.length; index += 2) {
    const name = (rawHeaders[index] ?? '').toLowerCase();
    const value = rawHeaders[index + 1] ?? '';
    headers.set(name, headers.has(name) ? `${headers.get(name)},${value}` : value);
  }
  return headers;
}

/** `apiHostname` is that of S3_API_URL. A subdomain of it names a bucket. */
export function parseRequest(
  { method = 'GET', url = '/', rawHeaders }: { method?: string; url?: string; rawHeaders: string[] },
  apiHostname: string,
): S3Request {
  const [rawPath, search] = splitOnce(url, '?');
  if (!rawPath.startsWith('/')) throw new S3Error('InvalidURI', 'The path must start with a slash.');
  const headers = collectHeaders(rawHeaders);
  const hostname = (headers.get('host') ?? '').toLowerCase().replace(/:\d+$/, '');
  const isVirtualHost = hostname.endsWith(`.${apiHostname}`);
  const [bucket, key] = isVirtualHost
    ? [hostname.slice(0, -apiHostname.length - 1), rawPath.slice(1)]
    : splitOnce(rawPath.slice(1), '/');
  if (!bucket && key) throw new S3Error('InvalidURI', 'The path names a key, but no bucket.');
  const query = parseQuery(search);
  return { method, rawPath, isVirtualHost, bucket: uriDecode(bucket), key: uriDecode(key), query, headers };
}

/** Text as a header's value, with one character for each of its UTF-8 bytes. */
export function toHeaderValue(text: string): string {
  return Buffer.from(text).toString('latin1');
}

/** A presigned URL carries `x-amz-*` headers in its query. This returns those together with the real ones. */
export function mergeQueryHeaders({ headers, query }: S3Request): Map<string, string> {
  const merged = new Map(headers);
  for (const [given, value] of query) {
    const name = given.toLowerCase();
    const isFallback = CONTENT_HEADERS.includes(name) && !headers.has(name);
    if (name.startsWith('x-amz-') || name === 'content-md5' || isFallback)
      merged.set(name, toHeaderValue(value));
  }
  return merged;
}
