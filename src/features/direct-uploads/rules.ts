import { GiB, MiB } from '../../shared/lib/bytes.ts';
import { AppError } from '../_core/errors.ts';
import type { UploadRow } from './repository.ts';

export const LIFETIME_MS = 24 * 3600_000;
export const MAX_SINGLE_PUT = 5 * GiB;
export const MAX_PARTS = 10_000;
export const MAX_UNFINISHED = 10_000;
const MIN_PART_SIZE = 8 * MiB;
const SLOT_SIZES = { least: 5 * MiB, most: 12 * MiB };

export function partSizeFor(size: number): number {
  return Math.max(MIN_PART_SIZE, Math.ceil(size / MAX_PARTS / MiB) * MiB);
}

/**
 * Chooses the size of the slots in a tus upload's assembly. Most clients send chunks of one length, and
 * every chunk then fills whole slots if that size divides the length.
 */
export function slotSizeFor(fileSize: number, chunkLength: number): number {
  const usual = partSizeFor(fileSize);
  if (chunkLength >= fileSize) return usual;
  const least = Math.max(Math.min(SLOT_SIZES.least, chunkLength), fileSize / MAX_PARTS, 1);
  const fewest = Math.max(1, Math.ceil(chunkLength / SLOT_SIZES.most));
  const sizes = Array.from(
    { length: Math.floor(chunkLength / least) + 1 - fewest },
    (_, index) => chunkLength / (fewest + index),
  ).filter(Number.isInteger);
  return sizes.find((size) => size <= usual) ?? sizes.at(-1) ?? usual;
}

/** An empty file still has one part. */
export function partNumbers({ size, partSize }: UploadRow): number[] {
  return Array.from({ length: size === 0 ? 1 : Math.ceil(size / partSize) }, (_, index) => index + 1);
}

export function sizeOfPart({ size, partSize }: UploadRow, number: number): number {
  return Math.min(partSize, size - (number - 1) * partSize);
}

/** Someone else's upload is also reported as not found, so that its existence stays hidden. */
export function uploadNotFound(): AppError {
  return new AppError(
    'upload_not_found',
    'You have no upload with this key. It may have been aborted, or have expired.',
  );
}

export function sizeMismatch(what: string, expected: number, found: number | string): AppError {
  return new AppError('size_mismatch', `${what} must have ${expected} bytes, but has ${found}.`);
}

export function offsetMismatch(): AppError {
  return new AppError(
    'offset_mismatch',
    'Another request added to this upload. Ask for its offset, and go on from there.',
  );
}

export function requireLive(upload: UploadRow | undefined): UploadRow {
  if (!upload) throw uploadNotFound();
  if (upload.state !== 'completed' && upload.expiresAt <= new Date()) {
    throw new AppError('upload_expired', 'The upload was not completed within 24 hours. Start it again.');
  }
  return upload;
}

export function requireOpen(found: UploadRow | undefined): UploadRow {
  const upload = requireLive(found);
  if (upload.state !== 'open')
    throw new AppError('upload_closed', `The upload is ${upload.state}, and takes no more bytes.`);
  return upload;
}
