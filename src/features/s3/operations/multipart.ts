import type { Checksum, ObjectRange, UploadAddress } from '../../objects/index.ts';
import {
  type ChecksumAlgorithm,
  checksumElements,
  checksumHeaders,
  createHasher,
  parseAlgorithm,
} from '../protocol/checksums.ts';
import { invalidArgument, S3Error } from '../protocol/errors.ts';
import { readAttributes } from '../protocol/headers.ts';
import { readPayload } from '../protocol/payload.ts';
import {
  type Call,
  MAX_PAGE_SIZE,
  MAX_PART_NUMBER,
  NO_CONTENT,
  ownerElement,
  quoteEtag,
  type Reply,
  readInteger,
} from './call.ts';
import { copyResult, readCopySource, requireLength } from './put-object.ts';

type ChecksumType = NonNullable<Checksum['type']>;

/** The types of checksum that S3 allows for each algorithm. The first is the default. */
const CHECKSUM_TYPES: Record<ChecksumAlgorithm, ChecksumType[]> = {
  CRC32: ['COMPOSITE', 'FULL_OBJECT'],
  CRC32C: ['COMPOSITE', 'FULL_OBJECT'],
  CRC64NVME: ['FULL_OBJECT'],
  SHA1: ['COMPOSITE'],
  SHA256: ['COMPOSITE'],
};

export function uploadAddress({ bucket, key, query }: Call): UploadAddress {
  return { bucket, key, uploadId: query.get('uploadId') ?? '' };
}

function readPartNumber(call: Call): number {
  const number = readInteger(call, 'partNumber', 1, MAX_PART_NUMBER);
  if (number === undefined) throw invalidArgument('partNumber', 'A part needs a partNumber.');
  return number;
}

function readChecksumType(
  { headers }: Call,
  algorithm: ChecksumAlgorithm | undefined,
): ChecksumType | undefined {
  const allowed = algorithm ? CHECKSUM_TYPES[algorithm] : [];
  const given = headers.get('x-amz-checksum-type')?.toUpperCase();
  if (!given) return allowed[0];
  const type = allowed.find((candidate) => candidate === given);
  if (!type)
    throw new S3Error('InvalidRequest', `The checksum type ${given} needs an algorithm that has it.`);
  return type;
}

export async function createMultipartUpload(call: Call): Promise<Reply> {
  const { actor, bucket, key, headers, services } = call;
  const checksumAlgorithm = parseAlgorithm(headers.get('x-amz-checksum-algorithm'));
  const checksumType = readChecksumType(call, checksumAlgorithm);
  const input = { ...readAttributes(headers), checksumAlgorithm, checksumType };
  const { uploadId } = await services.multipartUploads.create(actor, { bucket, key }, input);
  return {
    headers: {
      ...(checksumAlgorithm && { 'x-amz-checksum-algorithm': checksumAlgorithm }),
      ...(checksumType && { 'x-amz-checksum-type': checksumType }),
    },
    xml: ['InitiateMultipartUploadResult', { Bucket: bucket, Key: key, UploadId: uploadId }],
  };
}

export async function uploadPart(call: Call): Promise<Reply> {
  const { actor, services } = call;
  const [address, number] = [uploadAddress(call), readPartNumber(call)];
  requireLength(call);
  const { checksumAlgorithm } = await services.multipartUploads.get(actor, address);
  const payload = readPayload(call, checksumAlgorithm);
  const part = await services.multipartUploads.putPart(actor, address, number, payload);
  return { headers: { etag: quoteEtag(part.etag), ...checksumHeaders(part.checksum) } };
}

function readCopyRange({ headers }: Call): ObjectRange | undefined {
  const name = 'x-amz-copy-source-range';
  if (!headers.has(name)) return undefined;
  const [, first, last] = /^bytes=(\d{1,15})-(\d{1,15})$/.exec(headers.get(name) ?? '') ?? [];
  const range = { start: Number(first), end: Number(last) };
  if (!(range.start <= range.end))
    throw invalidArgument(name, `${name} must have the form bytes=FIRST-LAST.`);
  return range;
}

export async function uploadPartCopy(call: Call): Promise<Reply> {
  const { actor, services } = call;
  const [address, number] = [uploadAddress(call), readPartNumber(call)];
  const [source, range] = [readCopySource(call), readCopyRange(call)];
  const { checksumAlgorithm: algorithm } = await services.multipartUploads.get(actor, address);
  const hasher = algorithm && createHasher(algorithm);
  call.keepAlive();
  const part = await services.multipartUploads.copyPart(actor, address, number, {
    source,
    range,
    onChunk: hasher?.update,
    verify: () => (algorithm && hasher ? { algorithm, value: hasher.digest() } : undefined),
  });
  return { xml: ['CopyPartResult', copyResult(part)] };
}

export async function listParts(call: Call): Promise<Reply> {
  const { actor, bucket, key, services } = call;
  const page = {
    after: readInteger(call, 'part-number-marker') ?? 0,
    limit: Math.min(readInteger(call, 'max-parts') ?? MAX_PAGE_SIZE, MAX_PAGE_SIZE),
  };
  const { upload, parts, isTruncated } = await services.multipartUploads.listParts(
    actor,
    uploadAddress(call),
    page,
  );
  const result = {
    Bucket: bucket,
    Key: key,
    UploadId: upload.uploadId,
    Initiator: ownerElement(upload.owner),
    Owner: ownerElement(upload.owner),
    StorageClass: 'STANDARD',
    ChecksumAlgorithm: upload.checksumAlgorithm ?? undefined,
    ChecksumType: upload.checksumType ?? undefined,
    PartNumberMarker: page.after,
    NextPartNumberMarker: parts.at(-1)?.number ?? 0,
    MaxParts: page.limit,
    IsTruncated: isTruncated,
    Part: parts.map((part) => ({
      PartNumber: part.number,
      LastModified: part.lastModified,
      ETag: quoteEtag(part.etag),
      Size: part.size,
      ...checksumElements(upload.checksumAlgorithm && part.checksum),
    })),
  };
  return { xml: ['ListPartsResult', result] };
}

export async function abortMultipartUpload(call: Call): Promise<Reply> {
  await call.services.multipartUploads.abort(call.actor, uploadAddress(call));
  return NO_CONTENT;
}
