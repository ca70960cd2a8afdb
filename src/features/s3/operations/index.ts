// The table of operations. A request that fits no row gets 501, and is never taken for a simpler call.
import { notImplemented, S3Error } from '../protocol/errors.ts';
import { CONTENT_HEADERS, type S3Request } from '../protocol/request.ts';
import { RESPONSE_OVERRIDES, SUBRESOURCES } from '../protocol/subresources.ts';
import * as acl from './acl.ts';
import * as buckets from './buckets.ts';
import type { Call, Reply } from './call.ts';
import { completeMultipartUpload } from './complete-upload.ts';
import * as cors from './cors.ts';
import { deleteObject, deleteObjects } from './delete-objects.ts';
import { getObject } from './get-object.ts';
import * as listings from './listings.ts';
import * as multipart from './multipart.ts';
import { copyObject, putObject } from './put-object.ts';
import * as tagging from './tagging.ts';

export interface Operation {
  name: string;
  run(call: Call): Promise<Reply>;
}

type TableRow = [name: string, run: Operation['run'], parameters?: string[]];

const LISTING = ['prefix', 'delimiter', 'encoding-type'];
const VERSION = ['versionId'];
const READING = [...VERSION, 'partNumber', ...RESPONSE_OVERRIDES];

/** By method, target, the parameter that selects the operation, and whether there is a source to copy. */
const OPERATIONS: Record<string, TableRow> = {
  'GET service': ['ListBuckets', buckets.listBuckets, ['prefix', 'max-buckets', 'continuation-token']],

  'PUT bucket': ['CreateBucket', buckets.createBucket],
  'HEAD bucket': ['HeadBucket', buckets.headBucket],
  'DELETE bucket': ['DeleteBucket', buckets.deleteBucket],
  'GET bucket?location': ['GetBucketLocation', buckets.getBucketLocation],
  'GET bucket?versioning': ['GetBucketVersioning', buckets.getBucketVersioning],
  'GET bucket?acl': ['GetBucketAcl', acl.getBucketAcl],
  'PUT bucket?acl': ['PutBucketAcl', acl.putBucketAcl],
  'GET bucket?cors': ['GetBucketCors', cors.getBucketCors],
  'PUT bucket?cors': ['PutBucketCors', cors.putBucketCors],
  'DELETE bucket?cors': ['DeleteBucketCors', cors.deleteBucketCors],
  'POST bucket?delete': ['DeleteObjects', deleteObjects],

  'GET bucket': ['ListObjects', listings.listObjects, [...LISTING, 'max-keys', 'marker']],
  'GET bucket?list-type': [
    'ListObjectsV2',
    listings.listObjectsV2,
    [...LISTING, 'max-keys', 'continuation-token', 'start-after', 'fetch-owner'],
  ],
  'GET bucket?versions': [
    'ListObjectVersions',
    listings.listObjectVersions,
    [...LISTING, 'max-keys', 'key-marker', 'version-id-marker'],
  ],
  'GET bucket?uploads': [
    'ListMultipartUploads',
    listings.listMultipartUploads,
    [...LISTING, 'max-uploads', 'key-marker', 'upload-id-marker'],
  ],

  'GET object': ['GetObject', getObject, READING],
  'HEAD object': ['HeadObject', getObject, READING],
  'PUT object': ['PutObject', putObject],
  'PUT object copy': ['CopyObject', copyObject],
  'DELETE object': ['DeleteObject', deleteObject, VERSION],
  'GET object?tagging': ['GetObjectTagging', tagging.getObjectTagging, VERSION],
  'PUT object?tagging': ['PutObjectTagging', tagging.putObjectTagging, VERSION],
  'DELETE object?tagging': ['DeleteObjectTagging', tagging.deleteObjectTagging, VERSION],
  'GET object?acl': ['GetObjectAcl', acl.getObjectAcl, VERSION],
  'PUT object?acl': ['PutObjectAcl', acl.putObjectAcl, VERSION],

  'POST object?uploads': ['CreateMultipartUpload', multipart.createMultipartUpload],
  'PUT object?uploadId': ['UploadPart', multipart.uploadPart, ['partNumber']],
  'PUT object?uploadId copy': ['UploadPartCopy', multipart.uploadPartCopy, ['partNumber']],
  'GET object?uploadId': ['ListParts', multipart.listParts, ['max-parts', 'part-number-marker']],
  'POST object?uploadId': ['CompleteMultipartUpload', completeMultipartUpload],
  'DELETE object?uploadId': ['AbortMultipartUpload', multipart.abortMultipartUpload],
};

export const OPERATION_NAMES = [...Object.values(OPERATIONS).map(([name]) => name), 'PostObject'];

/** Parts of a signature, headers in a presigned URL, and the `x-` parameters that S3 ignores. */
function isCommonParameter(name: string): boolean {
  return (
    /^(x-.*|AWSAccessKeyId|Signature|Expires)$/i.test(name) || CONTENT_HEADERS.includes(name.toLowerCase())
  );
}

export function isFormUpload({ method, bucket, key, query }: S3Request): boolean {
  return method === 'POST' && bucket !== '' && key === '' && [...query.keys()].every(isCommonParameter);
}

/** `headers` includes those from the query. */
export function findOperation(request: S3Request, headers: Map<string, string>): Operation {
  const { method, bucket, key, query } = request;
  const names = [...query.keys()].filter((name) => !isCommonParameter(name));
  const selectors = names.filter((name) => SUBRESOURCES.has(name) || name === 'list-type');
  const target = key ? 'object' : bucket ? 'bucket' : 'service';
  const isCopy = method === 'PUT' && headers.has('x-amz-copy-source');
  const shape = `${method} ${[target, ...selectors].join('?')}${isCopy ? ' copy' : ''}`;
  const row = OPERATIONS[shape];
  if (!row && names.length === 0 && !isCopy)
    throw new S3Error('MethodNotAllowed', `S3 has no ${method} call on this path.`);
  if (!row) throw notImplemented(`the call "${shape}"`);
  const [name, run, parameters = []] = row;
  // A subresource has no value. A download's URL may gain a parameter with one, such as `v=2` to bypass a cache.
  const isIgnored = (parameter: string): boolean => run === getObject && query.get(parameter) !== '';
  const unknown = names.find((given) => ![...selectors, ...parameters].includes(given) && !isIgnored(given));
  if (unknown !== undefined) throw notImplemented(`the parameter "${unknown}" on ${method} ${target}`);
  return { name, run };
}
