// What can be told before sending. The service checks all of it again.
import type { UploadTarget } from '../../../client/api.ts';
import { nameRefusal, sizeRefusal, spaceRefusal, typeRefusal } from '../../lib/upload-limits.ts';

/** What has been let through since each target was fetched. */
const promised = new WeakMap<UploadTarget, { files: number; bytes: number }>();

export function takesDrops({ uploader, refusal }: UploadTarget): boolean {
  return uploader === 'dropzone' && !refusal;
}

export function findRefusal(target: UploadTarget, { name, size }: File): string | undefined {
  const { files, bytes } = promised.get(target) ?? { files: 0, bytes: 0 };
  const { spaceLeft, uploadsLeft } = target;
  const refusal =
    target.refusal ??
    nameRefusal(target, name) ??
    sizeRefusal(target, size, target.sizeSetBy) ??
    spaceRefusal(spaceLeft === null ? null : spaceLeft - bytes, size) ??
    (uploadsLeft !== null && files >= uploadsLeft
      ? 'Your plan has no uploads left in this hour.'
      : undefined);
  if (!refusal) promised.set(target, { files: files + 1, bytes: bytes + size });
  return refusal;
}

/** A browser labels a file by its name, so the bytes have their say before a label refuses it. */
export async function findTypeRefusal({ typeRules }: UploadTarget, file: File): Promise<string | undefined> {
  if (!file.type || !typeRefusal(typeRules, file.type)) return undefined;
  const { fileTypeFromBlob } = await import('file-type');
  const found = await fileTypeFromBlob(file).catch(() => undefined);
  // Only the service can tell apart the many formats that are XML or an archive, or one label for a format from another.
  if (found ? ['xml', 'zip', 'cfb'].includes(found.ext) : file.type !== 'text/plain') return undefined;
  return typeRefusal(typeRules, found?.mime ?? file.type);
}
