import { hasCode } from '../../_core/errors.ts';
import { S3Error } from '../protocol/errors.ts';
import { readCannedAcl } from '../protocol/headers.ts';
import { readDocument } from '../protocol/payload.ts';
import { uriEncode } from '../protocol/request.ts';
import { parseXml } from '../protocol/xml.ts';
import { type Call, NO_CONTENT, ownerElement, type Reply, readInteger } from './call.ts';
import { decodeToken, encodeToken } from './listings.ts';

/** What Stowage calls its region when asked. A request may be signed for any. */
const REGION = 'us-east-1';
const VALID_NAME = /^[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]$/;
const INVALID_NAME = /\.\.|\.-|-\.|^\d+(\.\d+){3}$/;

export async function listBuckets(call: Call): Promise<Reply> {
  const { actor, query, services } = call;
  const limit = readInteger(call, 'max-buckets', 1, 10_000);
  const after = decodeToken(query.get('continuation-token')) ?? '';
  const matching = (await services.objectBuckets.list(actor))
    .filter(({ name }) => name > after && name.startsWith(query.get('prefix') ?? ''))
    .sort((left, right) => (left.name < right.name ? -1 : 1));
  const page = matching.slice(0, limit);
  const result = {
    Owner: ownerElement({ id: actor.userId, name: actor.name }),
    Buckets: { Bucket: page.map(({ name, createdAt }) => ({ Name: name, CreationDate: createdAt })) },
    ContinuationToken: page.length < matching.length ? encodeToken(page.at(-1)?.name) : undefined,
    Prefix: query.get('prefix'),
  };
  return { xml: ['ListAllMyBucketsResult', result] };
}

/**
 * Succeeds for a bucket that the caller already has, as S3 does in us-east-1. Tools such as rclone make
 * this call before they upload, also with a key that may not create buckets.
 */
export async function createBucket(call: Call): Promise<Reply> {
  const { actor, bucket, headers, services } = call;
  // On S3 a private bucket can hold public objects, so "private" sets no rule.
  const isPublic = readCannedAcl(headers) || undefined;
  const document = await readDocument(call);
  if (document.length > 0) await parseXml(document, 'CreateBucketConfiguration');
  const reply = { headers: { location: `/${uriEncode(bucket)}` } };
  if ((await services.objectBuckets.list(actor)).some(({ name }) => name === bucket)) return reply;
  if (!VALID_NAME.test(bucket) || INVALID_NAME.test(bucket))
    throw new S3Error(
      'InvalidBucketName',
      "A bucket's name must be a host name of 3 to 63 lower-case letters, digits, dots and hyphens.",
    );
  await services.objectBuckets.create(actor, bucket, { isPublic }).catch((error) => {
    if (!hasCode(error, 'bucket_exists')) throw error;
  });
  return reply;
}

export async function headBucket({ actor, bucket, services }: Call): Promise<Reply> {
  await services.objectBuckets.get(actor, bucket);
  return { headers: { 'x-amz-bucket-region': REGION } };
}

export async function deleteBucket({ actor, bucket, services }: Call): Promise<Reply> {
  await services.objectBuckets.delete(actor, bucket);
  return NO_CONTENT;
}

/** An empty constraint means us-east-1. */
export async function getBucketLocation({ actor, bucket, services }: Call): Promise<Reply> {
  await services.objectBuckets.get(actor, bucket);
  return { xml: ['LocationConstraint', {}] };
}

/** An empty configuration means that versioning was never turned on. */
export async function getBucketVersioning({ actor, bucket, services }: Call): Promise<Reply> {
  await services.objectBuckets.get(actor, bucket);
  return { xml: ['VersioningConfiguration', {}] };
}
