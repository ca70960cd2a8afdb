import { AppError } from '../_core/errors.ts';
import type { Checksum, ObjectInfo, ObjectRange } from './types.ts';

/** Where a part lies in an object, counting parts from 1. An object that was put whole has one part. */
export function partRange(
  object: Pick<ObjectInfo, 'parts' | 'size' | 'checksum'>,
  number: number,
): ObjectRange & { checksum: Checksum | null } {
  const parts = object.parts ?? [object];
  const part = parts[number - 1];
  if (!part)
    throw new AppError('invalid_part', `The object has no part ${number}. Its last is ${parts.length}.`);
  const start = parts.slice(0, number - 1).reduce((sum, { size }) => sum + size, 0);
  return { start, end: start + part.size - 1, checksum: part.checksum };
}
