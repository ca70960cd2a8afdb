import type { Checksum, CompleteInput } from '../../objects/index.ts';
import {
  CHECKSUM_ALGORITHMS,
  checksumElements,
  checksumMismatch,
  compositeChecksum,
  createHasher,
  readChecksum,
} from '../protocol/checksums.ts';
import { S3Error } from '../protocol/errors.ts';
import { readWriteConditions } from '../protocol/headers.ts';
import { parseByteCount } from '../protocol/payload.ts';
import { childrenNamed, findChild, malformedXml, requireChild, type XmlElement } from '../protocol/xml.ts';
import { type Call, MAX_PART_NUMBER, objectUrl, quoteEtag, type Reply, readXml } from './call.ts';
import { uploadAddress } from './multipart.ts';

function parsePart(element: XmlElement): CompleteInput['parts'][number] {
  const number = requireChild(element, 'PartNumber').text.trim();
  if (!/^\d{1,9}$/.test(number)) throw malformedXml('a PartNumber is not a whole number');
  const [checksum] = CHECKSUM_ALGORITHMS.flatMap((algorithm) => {
    const value = findChild(element, `Checksum${algorithm}`)?.text.trim();
    return value ? [{ algorithm, value }] : [];
  });
  return { number: Number(number), etag: requireChild(element, 'ETag').text.trim(), checksum };
}

async function readParts(call: Call): Promise<CompleteInput['parts']> {
  // On this call a checksum header describes the object, not the request's body.
  const headers = new Map([...call.headers].filter(([name]) => !name.startsWith('x-amz-checksum-')));
  const parts = childrenNamed(await readXml({ ...call, headers }, 'CompleteMultipartUpload'), 'Part');
  if (parts.length === 0 || parts.length > MAX_PART_NUMBER)
    throw malformedXml(`it must list 1 to ${MAX_PART_NUMBER} parts`);
  return parts.map(parsePart);
}

/** A client may state a composite checksum with or without its `-N`. */
function requireStated(actual: Checksum, stated: Checksum | undefined): Checksum {
  const forms = [actual.value, actual.value.replace(/-\d+$/, '')];
  if (stated && (stated.algorithm !== actual.algorithm || !forms.includes(stated.value)))
    throw checksumMismatch(stated.algorithm);
  return actual;
}

export async function completeMultipartUpload(call: Call): Promise<Reply> {
  const { actor, bucket, key, headers, services } = call;
  const stated = readChecksum(headers);
  const statedSize = parseByteCount(headers, 'x-amz-mp-object-size');
  const statedType = headers.get('x-amz-checksum-type')?.toUpperCase();
  let onChunk: CompleteInput['onChunk'];
  let finishChecksum = (): Checksum | undefined => undefined;

  const result = await services.multipartUploads.complete(actor, uploadAddress(call), {
    parts: await readParts(call),
    conditions: readWriteConditions(headers),
    onAccepted(upload, parts) {
      const size = parts.reduce((sum, part) => sum + part.size, 0);
      if (statedSize !== undefined && statedSize !== size)
        throw new S3Error(
          'InvalidRequest',
          `The parts have ${size} bytes, not those in x-amz-mp-object-size.`,
        );
      if (statedType && upload.checksumType && statedType !== upload.checksumType)
        throw new S3Error('BadDigest', `The upload was created for a ${upload.checksumType} checksum.`);
      const algorithm = upload.checksumAlgorithm ?? stated?.algorithm;
      if (algorithm && upload.checksumType === 'COMPOSITE') {
        const values = parts.map((part) => part.checksum?.value ?? '');
        const checksum = requireStated(compositeChecksum(algorithm, values), stated);
        finishChecksum = () => checksum;
      } else if (algorithm) {
        const hasher = createHasher(algorithm);
        onChunk = hasher.update;
        finishChecksum = () =>
          requireStated({ algorithm, value: hasher.digest(), type: 'FULL_OBJECT' }, stated);
      }
      call.keepAlive();
    },
    onChunk: (chunk) => onChunk?.(chunk),
    verify: () => finishChecksum(),
  });
  const content = { Location: objectUrl(call), Bucket: bucket, Key: key, ETag: quoteEtag(result.etag) };
  return { xml: ['CompleteMultipartUploadResult', { ...content, ...checksumElements(result.checksum) }] };
}
