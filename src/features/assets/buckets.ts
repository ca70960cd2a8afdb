import { cleanText } from '../../shared/lib/names.ts';
import type { Actor } from '../_core/auth/index.ts';
import type { Queries, Row } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { findBucket, insertBucket, listBuckets } from './repositories/buckets.ts';

export const DEFAULT_BUCKET = 'default';

export function createDefaultBucket(db: Queries, organisationId: string): Promise<void> {
  return insertBucket(db, organisationId, DEFAULT_BUCKET);
}

/** Lists the buckets that the actor may use, sorted by name. */
export async function listReachableBuckets(
  db: Queries,
  { organisationId, grant }: Actor,
): Promise<Row<'buckets'>[]> {
  return (await listBuckets(db, organisationId)).filter(({ id }) => grant?.bucketIds?.includes(id) ?? true);
}

/**
 * Finds a bucket that the actor may use. Without a name this is `default`, or the first allowed bucket of
 * an app that has no access to `default`.
 */
export async function requireBucket(db: Queries, actor: Actor, name?: string): Promise<Row<'buckets'>> {
  const given = cleanText(name ?? '');
  const wanted = given || DEFAULT_BUCKET;
  const bucket = await findBucket(db, actor.organisationId, wanted);
  if (!bucket) throw new AppError('bucket_not_found', `There is no bucket named "${wanted}".`);
  if (actor.grant?.bucketIds?.includes(bucket.id) ?? true) return bucket;
  const [first] = given ? [] : await listReachableBuckets(db, actor);
  if (!first) throw new AppError('bucket_not_allowed', `This token has no access to the bucket "${wanted}".`);
  return first;
}

export function requireMayPublish({ name, isPublic }: Pick<Row<'buckets'>, 'name' | 'isPublic'>): void {
  if (isPublic === false)
    throw new AppError('bucket_private', `The bucket "${name}" is private, so no file in it can be public.`, {
      details: { field: 'isPublic' },
    });
}
