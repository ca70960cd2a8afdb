import type { Queries } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import type { AssetRecord } from './repositories/assets.ts';
import { findVersionWithContent } from './repositories/versions.ts';

/** Blank values for the fields that would reveal what other people wrote about a file or did with it. */
const UNDESCRIBED = {
  title: '',
  alt: '',
  tags: [],
  custom: {},
  focalPoint: null,
  downloads: 0,
  lastAccessedAt: null,
} satisfies Partial<AssetRecord>;

/**
 * Returns the asset as an uploader without the `read` scope may see it: with no description, and with the
 * content that they sent, which may be an earlier version by now. If the upload's `sha256` was not
 * recorded, the content is known only when the file was never replaced.
 */
export async function recordAsUploaded(
  db: Queries,
  record: AssetRecord,
  sha256: string | null,
): Promise<AssetRecord> {
  if (sha256 ? record.sha256 === sha256 : record.version === 1) return { ...record, ...UNDESCRIBED };
  const earlier = sha256 && (await findVersionWithContent(db, record.id, sha256));
  // An earlier version is never public.
  if (earlier) return { ...record, ...UNDESCRIBED, ...earlier, edit: null, isPublic: false };
  throw new AppError('asset_replaced', 'The upload was completed, and its content has since been replaced.');
}
