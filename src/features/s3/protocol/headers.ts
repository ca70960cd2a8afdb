// Reads what a request's headers, or a form's fields, say about an object.
import { parseHttpDate } from '../../_core/input/preconditions.ts';
import type { ObjectAttributes, ObjectTag, ReadConditions, WriteConditions } from '../../objects/index.ts';
import { invalidArgument, notImplemented } from './errors.ts';
import { parsePairs, STORED_HEADERS } from './request.ts';

type RequestHeaders = Map<string, string>;

export const METADATA_PREFIX = 'x-amz-meta-';
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t\x20-\x7e\x80-\xff]*$/;
const UNSUPPORTED_ACLS =
  /^(public-read-write|authenticated-read|aws-exec-read|bucket-owner-read|log-delivery-write)$/;

/** The `x-amz-` headers that are acted on, or that change nothing. Any other asks for something that is missing. */
const KNOWN_HEADERS = new RegExp(
  `^x-amz-(${[
    'algorithm|credential|date|expires|signature|signedheaders|security-token',
    'content-sha256|decoded-content-length|trailer|te',
    'checksum-(crc32|crc32c|crc64nvme|sha1|sha256|algorithm|mode|type)|mp-object-size',
    'acl|meta-.*|metadata-directive|tagging|tagging-directive',
    'copy-source(-range|-if-(match|none-match|modified-since|unmodified-since))?',
    'if-match-(size|last-modified-time)',
    'api-version|sdk-.*|user-agent|request-payer|bypass-governance-retention|optional-object-attributes',
  ].join('|')})$`,
);

/** Headers that are accepted only with the value that describes what Stowage does anyway. */
const DEFAULT_VALUES = new Map([
  ['x-amz-storage-class', 'standard'],
  ['x-amz-bucket-object-lock-enabled', 'false'],
  ['x-amz-object-ownership', 'objectwriter'],
]);

/** Throws 501 rather than let a client believe that its object was, for example, locked or encrypted with its key. */
export function refuseUnsupportedHeaders(headers: RequestHeaders): void {
  for (const [name, value] of headers) {
    if (name === 'content-range') throw notImplemented('writing a range of an object');
    if (!name.startsWith('x-amz-') || !value || KNOWN_HEADERS.test(name)) continue;
    if (!DEFAULT_VALUES.has(name)) throw notImplemented(`the header ${name}`);
    if (DEFAULT_VALUES.get(name) !== value.toLowerCase()) throw notImplemented(`${name}: ${value}`);
  }
}

/** A query or a form can hold text that no response header can. */
export function requireHeaderText(name: string, value: string): string {
  if (!HEADER_NAME.test(name) || !HEADER_VALUE.test(value))
    throw invalidArgument(name, `"${name}" has characters that an HTTP header cannot hold.`);
  return value;
}

/** Whether the canned ACL makes an object public. Undefined if there is none. */
export function readCannedAcl(headers: RequestHeaders): boolean | undefined {
  const acl = headers.get('x-amz-acl');
  if (!acl) return undefined;
  if (acl === 'public-read') return true;
  // A bucket's owner has full control of its objects anyway, as in a new bucket on S3.
  if (acl === 'private' || acl === 'bucket-owner-full-control') return false;
  if (UNSUPPORTED_ACLS.test(acl)) throw notImplemented(`the ACL ${acl}. Use private or public-read`);
  throw invalidArgument('x-amz-acl', `"${acl}" is not a canned ACL. Use private or public-read.`);
}

export function readTags(headers: RequestHeaders): ObjectTag[] {
  return parsePairs(headers.get('x-amz-tagging') ?? '').map(([key, value]) => ({ key, value }));
}

/** `aws-chunked` describes the request, not the object. */
function withoutChunkedEncoding(value: string): string {
  const encodings = value.split(',').map((encoding) => encoding.trim());
  const kept = encodings.filter((encoding) => encoding.toLowerCase() !== 'aws-chunked');
  return kept.length === encodings.length ? value : kept.join(', ');
}

export function readAttributes(headers: RequestHeaders): ObjectAttributes {
  const stored = STORED_HEADERS.flatMap((name) => {
    const given = requireHeaderText(name, headers.get(name) ?? '');
    const value = name === 'content-encoding' ? withoutChunkedEncoding(given) : given;
    return value ? [[name, value]] : [];
  });
  const metadata = [...headers]
    .filter(([name]) => name.startsWith(METADATA_PREFIX))
    .map(([name, value]) => [name.slice(METADATA_PREFIX.length), requireHeaderText(name, value)]);
  return {
    headers: Object.fromEntries(stored),
    metadata: Object.fromEntries(metadata),
    tags: readTags(headers),
    isPublic: readCannedAcl(headers),
  };
}

export function readDate(headers: RequestHeaders, name: string): Date | undefined {
  const time = parseHttpDate(headers.get(name));
  return time === undefined ? undefined : new Date(time);
}

export function readWriteConditions(headers: RequestHeaders, prefix = ''): WriteConditions {
  return { ifMatch: headers.get(`${prefix}if-match`), ifNoneMatch: headers.get(`${prefix}if-none-match`) };
}

export function readReadConditions(headers: RequestHeaders, prefix = ''): ReadConditions {
  return {
    ...readWriteConditions(headers, prefix),
    ifModifiedSince: readDate(headers, `${prefix}if-modified-since`),
    ifUnmodifiedSince: readDate(headers, `${prefix}if-unmodified-since`),
  };
}
