// S3's conditions. They differ from the JSON API's: they test the object's ETag, whose quotes are optional.
import { AppError } from '../_core/errors.ts';
import type { DeleteConditions, ReadConditions, WriteConditions, WriteResult } from './types.ts';

type Current = Pick<WriteResult, 'etag' | 'lastModified' | 'size'>;

export function unquote(etag: string): string {
  return etag.trim().replace(/^(?:W\/)?"(.*)"$/, '$1');
}

function matches(header: string, { etag }: Current): boolean {
  return header.split(',').some((tag) => ['*', etag].includes(unquote(tag)));
}

export function conditionFailed(condition: string): AppError {
  return new AppError('precondition_failed', `The condition ${condition} does not hold for this object.`, {
    details: { condition },
  });
}

export function noSuchKey(key: string): AppError {
  return new AppError('asset_not_found', `There is no object with the key "${key}".`, { details: { key } });
}

/** Throws where a read gets 412. A condition on the ETag takes the place of its counterpart on the time. */
export function checkReadConditions(
  object: Current,
  { ifMatch, ifNoneMatch, ifModifiedSince, ifUnmodifiedSince }: ReadConditions = {},
): 'not-modified' | 'proceed' {
  if (ifMatch !== undefined) {
    if (!matches(ifMatch, object)) throw conditionFailed('If-Match');
  } else if (ifUnmodifiedSince && object.lastModified > ifUnmodifiedSince)
    throw conditionFailed('If-Unmodified-Since');
  if (ifNoneMatch !== undefined) return matches(ifNoneMatch, object) ? 'not-modified' : 'proceed';
  return ifModifiedSince && object.lastModified <= ifModifiedSince ? 'not-modified' : 'proceed';
}

export function checkWriteConditions(
  key: string,
  object: Current | undefined,
  { ifMatch, ifNoneMatch }: WriteConditions = {},
): void {
  if (ifMatch !== undefined) {
    if (!object) throw noSuchKey(key);
    if (!matches(ifMatch, object)) throw conditionFailed('If-Match');
  }
  if (ifNoneMatch !== undefined && object && matches(ifNoneMatch, object))
    throw conditionFailed('If-None-Match');
}

export function checkDeleteConditions(
  object: Current,
  { ifMatch, ifSize, ifModifiedAt }: DeleteConditions = {},
): void {
  if (ifMatch !== undefined && !matches(ifMatch, object)) throw conditionFailed('If-Match');
  if (ifSize !== undefined && ifSize !== object.size) throw conditionFailed('x-amz-if-match-size');
  if (ifModifiedAt && wholeSeconds(ifModifiedAt).getTime() !== object.lastModified.getTime())
    throw conditionFailed('x-amz-if-match-last-modified-time');
}

/** HTTP dates have no milliseconds, so a time with them would never equal the one that a client sends back. */
export function wholeSeconds(time: Date): Date {
  return new Date(Math.floor(time.getTime() / 1000) * 1000);
}
