import { isRangeCurrent } from '../../_core/input/preconditions.ts';
import { isPassiveType } from '../../delivery/index.ts';
import {
  type Checksum,
  checkReadConditions,
  type ObjectInfo,
  type ObjectRange,
  partRange,
} from '../../objects/index.ts';
import { checksumHeaders } from '../protocol/checksums.ts';
import { S3Error } from '../protocol/errors.ts';
import { METADATA_PREFIX, readReadConditions, requireHeaderText } from '../protocol/headers.ts';
import { STORED_HEADERS, toHeaderValue } from '../protocol/request.ts';
import { type Call, MAX_PART_NUMBER, quoteEtag, type Reply, readInteger } from './call.ts';

interface Selection {
  /** Unset for the whole object. */
  range?: ObjectRange;
  /** Of the selected bytes, if it is known. */
  checksum: Checksum | null;
}

/** As on S3, a header that is malformed or has several ranges is ignored. */
function parseRange(header: string, size: number): ObjectRange | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/i.exec(header) ?? [];
  if ((!first && !last) || (first && last && Number(first) > Number(last))) return undefined;
  const start = first ? Number(first) : Math.max(0, size - Number(last));
  if (start >= size)
    throw new S3Error('InvalidRange', `The range lies outside the object's ${size} bytes.`, {
      RangeRequested: header,
      ActualObjectSize: size,
    });
  return { start, end: first && last ? Math.min(Number(last), size - 1) : size - 1 };
}

function selectBytes(call: Call, object: ObjectInfo): Selection {
  const header = call.headers.get('range');
  const partNumber = readInteger(call, 'partNumber', 1, MAX_PART_NUMBER);
  const type = object.checksum?.type ?? 'FULL_OBJECT';
  if (partNumber !== undefined) {
    if (header) throw new S3Error('InvalidRequest', 'Ask for a range or for a part, not for both.');
    const { start, end, checksum } = partRange(object, partNumber);
    return {
      range: object.size > 0 ? { start, end } : undefined,
      checksum: checksum && { ...checksum, type },
    };
  }
  const validators = { etag: quoteEtag(object.etag), lastModified: object.lastModified };
  const isCurrent = isRangeCurrent({ 'if-range': call.headers.get('if-range') }, validators);
  const range = header && isCurrent ? parseRange(header, object.size) : undefined;
  return range ? { range, checksum: null } : { checksum: object.checksum && { ...object.checksum, type } };
}

/** The stored headers, with the query's `response-*` overrides. */
function contentHeaders({ query }: Call, object: ObjectInfo): Record<string, string> {
  const headers: Record<string, string> = { ...object.headers };
  for (const name of STORED_HEADERS) {
    const override = query.get(`response-${name}`);
    if (override) headers[name] = requireHeaderText(`response-${name}`, toHeaderValue(override));
  }
  return headers;
}

/**
 * Browsers send the app's cookies to every port of its host, and take this port for the same site. So a
 * document from here, such as HTML or SVG, runs no script and has no origin. Of several types, the last counts.
 */
function sandboxHeaders(contentType = ''): Record<string, string> {
  const isPassive = !contentType.includes(',') && isPassiveType(contentType.split(';', 1)[0] ?? '');
  return isPassive ? {} : { 'content-security-policy': 'sandbox' };
}

/** GetObject and HeadObject. */
export async function getObject(call: Call): Promise<Reply> {
  const { actor, bucket, key, headers, method, query, services } = call;
  const object = await services.objects.open(actor, { bucket, key });
  const content = contentHeaders(call, object);
  const validators = { etag: quoteEtag(object.etag), 'last-modified': object.lastModified.toUTCString() };
  if (checkReadConditions(object, readReadConditions(headers)) === 'not-modified') {
    const caching = Object.entries(content).filter(
      ([name]) => name === 'cache-control' || name === 'expires',
    );
    return { status: 304, headers: { ...validators, ...Object.fromEntries(caching) } };
  }
  const { range, checksum } = selectBytes(call, object);
  const metadata = Object.entries(object.metadata).map(([name, value]) => [METADATA_PREFIX + name, value]);
  return {
    status: range ? 206 : 200,
    headers: {
      ...content,
      ...sandboxHeaders(content['content-type']),
      ...validators,
      ...Object.fromEntries(metadata),
      ...(headers.get('x-amz-checksum-mode')?.toUpperCase() === 'ENABLED' && checksumHeaders(checksum)),
      ...(object.tags.length > 0 && { 'x-amz-tagging-count': object.tags.length }),
      ...(query.has('partNumber') && object.parts && { 'x-amz-mp-parts-count': object.parts.length }),
      ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${object.size}` }),
      'accept-ranges': 'bytes',
      'content-length': range ? range.end - range.start + 1 : object.size,
    },
    body: method === 'GET' ? object.read(range, { lent: true }) : undefined,
  };
}
