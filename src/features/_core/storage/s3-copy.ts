import {
  type CompletedPart,
  CopyObjectCommand,
  type S3Client,
  UploadPartCopyCommand,
} from '@aws-sdk/client-s3';
import { GiB, MiB } from '../../../shared/lib/bytes.ts';
import { mapConcurrently } from '../../../shared/lib/concurrency.ts';
import type { ObjectPiece } from './assembler.ts';
import { withTimeout } from './parts.ts';
import { requireField, s3Fault } from './s3-client.ts';
import {
  abortUpload,
  completeUpload,
  createUpload,
  MAX_PARTS,
  MIN_PART_SIZE,
  type S3Target,
  type S3Upload,
} from './s3-multipart.ts';

const MAX_COPY_SIZE = 5 * GiB;
/** A piece that is too large for one copy is cut into parts of this size, of which 10,000 fill the largest object. */
const CUT_SIZE = 525 * MiB;
const COPIES_AT_ONCE = 4;
const RESPONSE_SECONDS = 60;
const SLOWEST_BYTES_PER_SECOND = 4 * MiB;

function copySeconds({ size }: ObjectPiece): number {
  return RESPONSE_SECONDS + size / SLOWEST_BYTES_PER_SECOND;
}

function copySource({ Bucket }: S3Target, { key }: ObjectPiece): string {
  return encodeURI(`${Bucket}/${key}`);
}

/** Returns the parts of a multipart copy, or nothing if S3's limits allow none. */
export function planCopy(pieces: ObjectPiece[]): ObjectPiece[] | undefined {
  const parts = pieces.flatMap((piece) =>
    piece.size <= MAX_COPY_SIZE
      ? [piece]
      : Array.from({ length: Math.ceil(piece.size / CUT_SIZE) }, (_, index) => ({
          key: piece.key,
          start: piece.start + index * CUT_SIZE,
          size: Math.min(CUT_SIZE, piece.size - index * CUT_SIZE),
          isWhole: false,
        })),
  );
  const hasSmallPart = parts.slice(0, -1).some(({ size }) => size < MIN_PART_SIZE);
  return hasSmallPart || parts.length > MAX_PARTS ? undefined : parts;
}

async function copyPart(
  client: S3Client,
  upload: S3Upload,
  piece: ObjectPiece,
  PartNumber: number,
): Promise<CompletedPart> {
  const command = new UploadPartCopyCommand({
    ...upload,
    PartNumber,
    CopySource: copySource(upload, piece),
    CopySourceRange: piece.isWhole ? undefined : `bytes=${piece.start}-${piece.start + piece.size - 1}`,
  });
  const copied = await withTimeout(copySeconds(piece), (limit) => client.send(command, limit)).catch(s3Fault);
  return { PartNumber, ETag: requireField(copied.CopyPartResult?.ETag, 'ETag') };
}

/** Copies inside the bucket. `planCopy` must accept the pieces. */
export async function copyInS3(client: S3Client, target: S3Target, pieces: ObjectPiece[]): Promise<void> {
  const parts = planCopy(pieces) ?? [];
  const [first] = parts;
  if (!first) throw new Error('These pieces cannot be copied');
  if (parts.length === 1 && first.isWhole) {
    // REPLACE leaves behind the content type and any other header that a client stored with the source.
    const command = new CopyObjectCommand({
      ...target,
      CopySource: copySource(target, first),
      MetadataDirective: 'REPLACE',
    });
    const copied = await withTimeout(copySeconds(first), (limit) => client.send(command, limit)).catch(
      s3Fault,
    );
    requireField(copied.CopyObjectResult, 'CopyObjectResult');
    return;
  }
  const upload = await createUpload(client, target);
  try {
    const copied = await mapConcurrently(parts, COPIES_AT_ONCE, (part, index) =>
      copyPart(client, upload, part, index + 1),
    );
    await completeUpload(client, upload, copied);
  } catch (error) {
    // If the abort fails too, deleting the key later removes the parts.
    await Promise.allSettled([abortUpload(client, upload)]);
    throw error;
  }
}
