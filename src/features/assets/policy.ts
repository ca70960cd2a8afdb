import type { UploadLimits } from '../../client/types.ts';
import { nameRefusal, sizeRefusal } from '../../shared/lib/upload-limits.ts';
import { AppError } from '../_core/errors.ts';

export function checkSize(limits: UploadLimits, size: number): void {
  const refusal = sizeRefusal(limits, size);
  if (refusal)
    throw new AppError('too_large', 'file_too_large', refusal, { details: { limit: limits.maxSize } });
}

export function checkName(limits: UploadLimits, name: string): void {
  const refusal = nameRefusal(limits, name);
  if (refusal) throw new AppError('unsupported', 'extension_blocked', refusal);
}
