import { formatBytes, MiB } from '../../shared/lib/bytes.ts';
import { matchingType } from '../../shared/lib/upload-limits.ts';
import { AppError } from '../_core/errors.ts';
import { type AssetRecord, requireImage } from '../assets/index.ts';
import type { TagRules } from './schemas.ts';

const IMAGES = 'image/*';
const DOCUMENT: TagRules = {
  multiple: true,
  types: [IMAGES, 'application/pdf'],
  maxSize: 10 * MiB,
  visibility: 'never_public',
};

export const SHIPPED_TAGS = new Map<string, TagRules>([
  ['avatar', { multiple: false, types: [IMAGES], maxSize: 5 * MiB, visibility: 'public' }],
  ['service_banner', { multiple: false, types: [IMAGES], maxSize: 10 * MiB, visibility: 'public' }],
  ['service_gallery', { multiple: true, types: [IMAGES], maxSize: null, visibility: 'public' }],
  ['id_document', DOCUMENT],
  ['business_document', DOCUMENT],
  ['order_delivery', { multiple: true, types: [], maxSize: null, visibility: 'private' }],
  ['chat_attachment', { multiple: true, types: [], maxSize: 10 * MiB, visibility: 'private' }],
]);

export function checkFile(tag: string, { types, maxSize }: TagRules, file: AssetRecord): void {
  const allowedBy = matchingType(types, file.mimeType);
  if (types.length > 0 && !allowedBy) {
    throw new AppError(
      'type_not_allowed',
      `"${file.name}" is ${file.mimeType}, and the tag "${tag}" takes only ${types.join(', ')}.`,
    );
  }
  if (allowedBy === IMAGES) requireImage(file);
  if (maxSize !== null && file.size > maxSize) {
    const message = `"${file.name}" is larger than the limit of ${formatBytes(maxSize)} for the tag "${tag}".`;
    throw new AppError('file_too_large', message, { details: { limit: maxSize } });
  }
}
