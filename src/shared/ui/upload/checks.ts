// Checks that the browser can make before it uploads a file. The server repeats all of them.
import type { UploadTarget } from '../../../client/api.ts';
import { nameRefusal, sizeRefusal, spaceRefusal, typeRefusal } from '../../lib/upload-limits.ts';

/** The files and bytes accepted since each target's limits were fetched. */
const accepted = new WeakMap<UploadTarget, { files: number; bytes: number }>();

export function takesDrops({ uploader, refusal }: UploadTarget): boolean {
  return uploader === 'dropzone' && !refusal;
}

export function findRefusal(target: UploadTarget, { name, size }: File): string | undefined {
  const { files, bytes } = accepted.get(target) ?? { files: 0, bytes: 0 };
  const { spaceLeft, uploadsLeft } = target;
  const refusal =
    target.refusal ??
    nameRefusal(target, name) ??
    sizeRefusal(target, size, target.sizeSetBy) ??
    spaceRefusal(spaceLeft === null ? null : spaceLeft - bytes, size) ??
    (uploadsLeft !== null && files >= uploadsLeft
      ? 'Your plan has no uploads left in this hour.'
      : undefined);
  if (!refusal) accepted.set(target, { files: files + 1, bytes: bytes + size });
  return refusal;
}

/**
 * A browser guesses a file's type from its name, so the file is refused only if its bytes have a refused
 * type too.
 */
export async function findTypeRefusal({ typeRules }: UploadTarget, file: File): Promise<string | undefined> {
  if (!file.type || !typeRefusal(typeRules, file.type)) return undefined;
  const { fileTypeFromBlob } = await import('file-type');
  const found = await fileTypeFromBlob(file).catch(() => undefined);
  // Leave it to the server if the format is based on XML or an archive, or could not be detected here.
  if (found ? ['xml', 'zip', 'cfb'].includes(found.ext) : file.type !== 'text/plain') return undefined;
  return typeRefusal(typeRules, found?.mime ?? file.type);
}
