import type { ListedObject, ListQuery, ObjectListing } from '../../objects/index.ts';
import { invalidArgument } from '../protocol/errors.ts';
import { encodeKey } from '../protocol/request.ts';
import type { XmlContent } from '../protocol/xml.ts';
import {
  type Call,
  MAX_PAGE_SIZE,
  ownerElement,
  quoteEtag,
  type Reply,
  readInteger,
  requireNullVersion,
} from './call.ts';

type Encode = (text: string | undefined) => string | undefined;

export function encodeToken(after: string | undefined): string | undefined {
  return after && Buffer.from(after).toString('base64url');
}

export function decodeToken(token: string | undefined): string | undefined {
  if (!token) return undefined;
  const after = Buffer.from(token, 'base64url').toString();
  if (encodeToken(after) !== token || after.includes('\0'))
    throw invalidArgument('continuation-token', 'The continuation token is not from an earlier page.');
  return after;
}

/** With `encoding-type=url`, a listing percent-encodes its keys. */
function readEncoding({ query }: Call): Encode {
  const type = query.get('encoding-type');
  if (type && type !== 'url') throw invalidArgument('encoding-type', 'The only encoding type is "url".');
  return (text) => (type && text ? encodeKey(text) : text);
}

function readListQuery(call: Call, limitName: string, after: string | undefined): ListQuery {
  return {
    prefix: call.query.get('prefix') ?? '',
    delimiter: call.query.get('delimiter') || undefined,
    after: after || undefined,
    limit: Math.min(readInteger(call, limitName) ?? MAX_PAGE_SIZE, MAX_PAGE_SIZE),
  };
}

/** The elements that every kind of listing has. */
function commonElements(call: Call, prefixes: string[], isTruncated: boolean): XmlContent {
  const encode = readEncoding(call);
  return {
    Prefix: encode(call.query.get('prefix') ?? ''),
    Delimiter: encode(call.query.get('delimiter') || undefined),
    EncodingType: call.query.get('encoding-type') || undefined,
    IsTruncated: isTruncated,
    CommonPrefixes: prefixes.map((prefix) => ({ Prefix: encode(prefix) })),
  };
}

async function listPage(
  call: Call,
  after: string | undefined,
): Promise<ObjectListing & { common: XmlContent }> {
  const query = readListQuery(call, 'max-keys', after);
  const listing = await call.services.objects.list(call.actor, call.bucket, query);
  const common = {
    Name: call.bucket,
    MaxKeys: readInteger(call, 'max-keys') ?? MAX_PAGE_SIZE,
    ...commonElements(call, listing.prefixes, listing.next !== undefined),
  };
  return { ...listing, common };
}

function objectElement(object: ListedObject, encode: Encode, hasOwner = true): XmlContent {
  return {
    Key: encode(object.key),
    LastModified: object.lastModified,
    ETag: quoteEtag(object.etag),
    ChecksumAlgorithm: object.checksum?.algorithm,
    ChecksumType: object.checksum ? (object.checksum.type ?? 'FULL_OBJECT') : undefined,
    Size: object.size,
    Owner: hasOwner ? ownerElement(object.owner) : undefined,
    StorageClass: 'STANDARD',
  };
}

export async function listObjects(call: Call): Promise<Reply> {
  const encode = readEncoding(call);
  const [prefix = '', marker = ''] = [call.query.get('prefix'), call.query.get('marker')];
  const { objects, next, common } = await listPage(call, marker);
  const result = {
    ...common,
    // In this one listing, boto3 does not decode the prefix. So it is encoded only if XML cannot hold it.
    Prefix: /[^\P{Cc}\t\n\r]/u.test(prefix) ? encode(prefix) : prefix,
    Marker: encode(marker),
    NextMarker: encode(next),
    Contents: objects.map((object) => objectElement(object, encode)),
  };
  return { xml: ['ListBucketResult', result] };
}

export async function listObjectsV2(call: Call): Promise<Reply> {
  const { query } = call;
  if (query.get('list-type') !== '2') throw invalidArgument('list-type', 'list-type must be 2.');
  const encode = readEncoding(call);
  const [token, startAfter] = [query.get('continuation-token'), query.get('start-after')];
  const { objects, prefixes, next, common } = await listPage(call, decodeToken(token) ?? startAfter);
  const hasOwner = query.get('fetch-owner')?.toLowerCase() === 'true';
  const result = {
    ...common,
    KeyCount: objects.length + prefixes.length,
    StartAfter: encode(startAfter),
    ContinuationToken: token,
    NextContinuationToken: encodeToken(next),
    Contents: objects.map((object) => objectElement(object, encode, hasOwner)),
  };
  return { xml: ['ListBucketResult', result] };
}

export async function listObjectVersions(call: Call): Promise<Reply> {
  const encode = readEncoding(call);
  const keyMarker = call.query.get('key-marker') ?? '';
  const versionMarker = call.query.get('version-id-marker') ?? '';
  requireNullVersion(versionMarker || undefined);
  if (versionMarker && !keyMarker)
    throw invalidArgument('version-id-marker', 'A version-id-marker needs a key-marker.');
  const { objects, next, common } = await listPage(call, keyMarker);
  const result = {
    ...common,
    KeyMarker: encode(keyMarker),
    VersionIdMarker: versionMarker,
    NextKeyMarker: encode(next),
    NextVersionIdMarker: next && 'null',
    Version: objects.map((object) => ({
      ...objectElement(object, encode),
      VersionId: 'null',
      IsLatest: true,
    })),
  };
  return { xml: ['ListVersionsResult', result] };
}

export async function listMultipartUploads(call: Call): Promise<Reply> {
  const { actor, bucket, query, services } = call;
  const encode = readEncoding(call);
  const [keyMarker = '', uploadMarker = ''] = [query.get('key-marker'), query.get('upload-id-marker')];
  const page = {
    ...readListQuery(call, 'max-uploads', keyMarker),
    afterUploadId: (keyMarker && uploadMarker) || undefined,
  };
  const { uploads, prefixes, next } = await services.multipartUploads.list(actor, bucket, page);
  const result = {
    Bucket: bucket,
    MaxUploads: page.limit,
    ...commonElements(call, prefixes, next !== undefined),
    KeyMarker: encode(keyMarker),
    UploadIdMarker: uploadMarker,
    NextKeyMarker: encode(next?.key),
    NextUploadIdMarker: next?.uploadId,
    Upload: uploads.map((upload) => ({
      Key: encode(upload.key),
      UploadId: upload.uploadId,
      Initiator: ownerElement(upload.owner),
      Owner: ownerElement(upload.owner),
      StorageClass: 'STANDARD',
      Initiated: upload.createdAt,
      ChecksumAlgorithm: upload.checksumAlgorithm ?? undefined,
      ChecksumType: upload.checksumType ?? undefined,
    })),
  };
  return { xml: ['ListMultipartUploadsResult', result] };
}
