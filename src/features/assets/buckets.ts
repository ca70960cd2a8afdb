import { cleanText } from '../../shared/lib/names.ts';
import type { Queries, Row } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { findBucket, insertBucket } from './repository.ts';

const DEFAULT_BUCKET = 'default';

export function createDefaultBucket(db: Queries, organisationId: string): Promise<void> {
  return insertBucket(db, organisationId, DEFAULT_BUCKET);
}

export async function requireBucket(
  db: Queries,
  organisationId: string,
  name?: string,
): Promise<Row<'buckets'>> {
  const wanted = cleanText(name ?? '') || DEFAULT_BUCKET;
  const bucket = await findBucket(db, organisationId, wanted);
  if (!bucket) throw new AppError('not_found', 'bucket_not_found', `There is no bucket named "${wanted}".`);
  return bucket;
}
