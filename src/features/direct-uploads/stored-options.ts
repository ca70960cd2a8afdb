import { cleanText } from '../../shared/lib/names.ts';
import type { UploadOptions } from '../uploads/schemas.ts';

/** Options are stored as JSON, in which PostgreSQL accepts neither NUL nor an unpaired surrogate. */
export function serialiseOptions({ customMetadata, ...others }: UploadOptions): string {
  const cleaned = JSON.stringify(others, (_, value) =>
    typeof value === 'string' ? cleanText(value) : value,
  );
  // Custom metadata has been checked for both already, and must stay exactly as it was given.
  return JSON.stringify({ ...JSON.parse(cleaned), customMetadata });
}
