// Conditional requests, as RFC 9110 section 13 defines them. Nothing here knows what a resource is.
import { AppError } from '../errors.ts';

/** What identifies the current state of a resource. */
export interface Validators {
  /** A strong entity tag, with its quotes. */
  etag: string;
  lastModified?: Date;
}

/** Plain data, so that an upload can store it until it completes. Times are in milliseconds. */
export interface Preconditions {
  ifMatch?: string[];
  ifNoneMatch?: string[];
  ifUnmodifiedSince?: number;
  ifModifiedSince?: number;
  receivedAt: number;
}

/** Either a Fetch API `Headers`, or the headers of a `node:http` request. */
export type RequestHeaders = Headers | Record<string, string | string[] | undefined>;

export type PreconditionHeader = 'If-Match' | 'If-Unmodified-Since' | 'If-None-Match' | 'If-Modified-Since';

/** The first header whose condition is false, and the status that the response must have. */
export interface UnmetPrecondition {
  header: PreconditionHeader;
  status: 304 | 412;
}

const ENTITY_TAG = /(?:W\/)?"[^"]*"|[^\s,]+/g;
const GMT_DATE = /^[A-Z][a-z]{2,8}, \d\d[ -][A-Z][a-z]{2}[ -](\d\d){1,2} \d\d:\d\d:\d\d GMT$/;
const ASCTIME_DATE = /^[A-Z][a-z]{2} [A-Z][a-z]{2} [ \d]\d \d\d:\d\d:\d\d \d{4}$/;

export function readHeader(headers: RequestHeaders, name: string): string | undefined {
  return (headers instanceof Headers ? headers.get(name) : headers[name])?.toString();
}

/** A tag without quotes is read as if it had them, since shells and S3 clients often drop them. */
function parseEntityTags(value: string | undefined): string[] | undefined {
  if (value === undefined) return undefined;
  return (value.match(ENTITY_TAG) ?? []).map((tag) => (tag === '*' || tag.endsWith('"') ? tag : `"${tag}"`));
}

/** Reads the three forms of an HTTP date. A header with anything else must be ignored. */
export function parseHttpDate(value = ''): number | undefined {
  const text = GMT_DATE.test(value) ? value : ASCTIME_DATE.test(value) ? `${value} GMT` : undefined;
  const time = text ? Date.parse(text) : Number.NaN;
  return Number.isNaN(time) ? undefined : time;
}

function wholeSeconds(time: Date): number {
  return Math.floor(time.getTime() / 1000) * 1000;
}

/** Returns nothing for a request that has no preconditions. */
export function parsePreconditions(headers: RequestHeaders): Preconditions | undefined {
  const ifMatch = parseEntityTags(readHeader(headers, 'if-match'));
  const ifNoneMatch = parseEntityTags(readHeader(headers, 'if-none-match'));
  const ifUnmodifiedSince = parseHttpDate(readHeader(headers, 'if-unmodified-since'));
  const ifModifiedSince = parseHttpDate(readHeader(headers, 'if-modified-since'));
  if ((ifMatch ?? ifNoneMatch ?? ifUnmodifiedSince ?? ifModifiedSince) === undefined) return undefined;
  return { ifMatch, ifNoneMatch, ifUnmodifiedSince, ifModifiedSince, receivedAt: Date.now() };
}

/**
 * An HTTP date has whole seconds, so it cannot tell two changes in one second apart. A change made
 * after the request arrived is certainly one that its sender has not seen, so that counts too.
 */
function isModifiedSince(lastModified: Date, date: number, receivedAt: number): boolean {
  const second = wholeSeconds(lastModified);
  return second > date || (second === date && lastModified.getTime() > receivedAt);
}

/**
 * Evaluates the preconditions in the order of RFC 9110 section 13.2.2. `current` is undefined when the
 * resource does not exist. A `read` is a GET or a HEAD. Returns nothing if the request may proceed.
 */
export function evaluatePreconditions(
  preconditions: Preconditions | undefined,
  current: Validators | undefined,
  access: 'read' | 'write',
): UnmetPrecondition | undefined {
  if (!preconditions) return undefined;
  const { ifMatch, ifNoneMatch, ifUnmodifiedSince, ifModifiedSince, receivedAt } = preconditions;
  const lastModified = current?.lastModified;
  const matches = (tag: string): boolean => current !== undefined && (tag === '*' || tag === current.etag);

  if (ifMatch) {
    if (!ifMatch.some(matches)) return { header: 'If-Match', status: 412 };
  } else if (ifUnmodifiedSince !== undefined && lastModified) {
    if (isModifiedSince(lastModified, ifUnmodifiedSince, receivedAt))
      return { header: 'If-Unmodified-Since', status: 412 };
  }

  if (ifNoneMatch) {
    // Unlike If-Match, this compares weakly.
    if (ifNoneMatch.some((tag) => matches(tag.replace(/^W\//, ''))))
      return { header: 'If-None-Match', status: access === 'read' ? 304 : 412 };
  } else if (access === 'read' && ifModifiedSince !== undefined && lastModified) {
    if (!isModifiedSince(lastModified, ifModifiedSince, receivedAt))
      return { header: 'If-Modified-Since', status: 304 };
  }
  return undefined;
}

export function preconditionFailed({ header }: UnmetPrecondition): AppError {
  const cause =
    header === 'If-None-Match'
      ? 'a file that it rules out already exists'
      : 'the file has changed, or does not exist';
  return new AppError('precondition_failed', `The condition in ${header} is false: ${cause}.`, {
    details: { header },
  });
}

/** Throws a 412 error unless a write may proceed. Call it while holding the lock that guards the write. */
export function checkWritePreconditions(
  preconditions: Preconditions | undefined,
  current: Validators | undefined,
): void {
  const unmet = evaluatePreconditions(preconditions, current, 'write');
  if (unmet) throw preconditionFailed(unmet);
}

/** Whether a Range header counts: If-Range is absent, or names exactly the current tag or date. */
export function isRangeCurrent(headers: RequestHeaders, { etag, lastModified }: Validators): boolean {
  const condition = readHeader(headers, 'if-range');
  if (condition === undefined || condition === etag) return true;
  return lastModified !== undefined && parseHttpDate(condition) === wholeSeconds(lastModified);
}

/**
 * Refuses a body that is labelled as a part of a file, which would otherwise be stored as all of it.
 * Some upload widgets label a whole file too, which is harmless on a POST.
 */
export function refusePartialWrite({ method, headers }: Request): void {
  const range = headers.get('content-range');
  if (range === null) return;
  const [, last, size] = /^bytes 0-(\d+)\/(\d+)$/.exec(range) ?? [];
  if (method === 'POST' && Number(last) + 1 === Number(size)) return;
  throw new AppError(
    'partial_write',
    'Content-Range is not supported on a write. Send the whole file, or use a tus upload to send it in pieces.',
  );
}
