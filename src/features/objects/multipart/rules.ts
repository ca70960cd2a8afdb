// S3's rules for multipart uploads.
import { formatBytes, MiB } from '../../../shared/lib/bytes.ts';
import type { Actor } from '../../_core/auth/index.ts';
import { AppError, invalidField } from '../../_core/errors.ts';
import { unquote, wholeSeconds } from '../conditions.ts';
import type { CompleteInput, PartInfo, UploadInfo } from '../types.ts';
import type { PartRow, UploadRecord } from './repository.ts';

export const MAX_PARTS = 10_000;
export const MIN_PART_SIZE = 5 * MiB;
/** An upload is given up once no part has arrived for this long. */
const IDLE_MS = 7 * 86_400_000;

type StoredPart = Pick<PartRow, 'number' | 'size' | 'md5' | 'checksum' | 'createdAt'>;

export function nextExpiry(): Date {
  return new Date(Date.now() + IDLE_MS);
}

export function noSuchUpload(): AppError {
  return new AppError('upload_not_found', 'There is no such upload. It may have been completed or aborted.');
}

export function requireOpen(upload: UploadRecord | undefined): UploadRecord {
  if (!upload || upload.result || upload.expiresAt <= new Date()) throw noSuchUpload();
  return upload;
}

export function checkPartNumber(number: number): void {
  if (!Number.isInteger(number) || number < 1 || number > MAX_PARTS)
    throw invalidField('partNumber', `A part's number must be a whole number from 1 to ${MAX_PARTS}.`);
}

export function presentUpload(upload: UploadRecord, key: string): UploadInfo {
  const { id: uploadId, userId, ownerName, createdAt, checksumAlgorithm, checksumType } = upload;
  return {
    key,
    uploadId,
    owner: { id: userId, name: ownerName },
    createdAt,
    checksumAlgorithm,
    checksumType,
  };
}

export function presentPart({ number, size, md5, checksum, createdAt }: StoredPart): PartInfo {
  return { number, size, etag: md5, checksum, lastModified: wholeSeconds(createdAt) };
}

/** The MD5 of the parts' MD5s, followed by their number. */
export function multipartEtag(partEtags: string[]): string {
  const hasher = new Bun.CryptoHasher('md5');
  for (const etag of partEtags) hasher.update(Buffer.from(unquote(etag), 'hex'));
  return `${hasher.digest('hex')}-${partEtags.length}`;
}

/** Of a number that is listed twice in a row, the later entry counts, since that part was sent again. */
export function distinctParts(listed: CompleteInput['parts']): CompleteInput['parts'] {
  if (listed.length === 0) throw new AppError('invalid_part', 'An upload needs at least one part.');
  if (listed.some(({ number }, at) => number < (listed[at - 1]?.number ?? number)))
    throw new AppError('invalid_part_order', 'The parts must be listed in ascending order of their numbers.');
  return listed.filter(({ number }, at) => number !== listed[at + 1]?.number);
}

/** The stored parts that a request to complete names, in order. */
export function chooseParts<Part extends StoredPart>(listed: CompleteInput['parts'], stored: Part[]): Part[] {
  const byNumber = new Map(stored.map((part) => [part.number, part]));
  const chosen = listed.map(({ number, etag, checksum }) => {
    const part = byNumber.get(number);
    if (!part) throw new AppError('invalid_part', `Part ${number} has not been uploaded.`);
    if (unquote(etag).toLowerCase() !== part.md5)
      throw new AppError('invalid_part', `The ETag that is listed for part ${number} is not that part's.`);
    if (checksum && part.checksum && checksum.value !== part.checksum.value)
      throw new AppError(
        'invalid_part',
        `The checksum that is listed for part ${number} is not that part's.`,
      );
    return part;
  });
  const small = chosen.slice(0, -1).find(({ size }) => size < MIN_PART_SIZE);
  if (small)
    throw new AppError(
      'part_too_small',
      `Part ${small.number} has ${small.size} bytes. Every part but the last needs ${formatBytes(MIN_PART_SIZE)}.`,
    );
  return chosen;
}

/** An admin or an app may list and abort anyone's upload. Adding to it would spend another account's quota. */
export function requireOwn(actor: Actor, upload: UploadRecord): void {
  if (upload.userId !== actor.userId) throw noSuchUpload();
}
