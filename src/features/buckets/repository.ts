import type { Row, Transaction } from '../_core/database/index.ts';
import type { BucketRules } from './schemas.ts';

export function saveBucket(
  trx: Transaction,
  bucket: Pick<Row<'buckets'>, 'id' | 'organisationId' | 'name' | 'createdAt' | 'unsharedAt'>,
  {
    isPublic,
    maxSize,
    allowedTypes,
    blockedExtensions,
    isShared,
    servesByPath,
    keepsVersions,
    usesTrash,
  }: BucketRules,
): Promise<Row<'buckets'>> {
  const { id, organisationId, name, createdAt, unsharedAt } = bucket;
  const rules = {
    isPublic,
    maxSize,
    isShared,
    unsharedAt,
    servesByPath,
    keepsVersions,
    usesTrash,
    allowedTypes: JSON.stringify(allowedTypes),
    blockedExtensions: JSON.stringify(blockedExtensions),
  };
  return trx
    .insertInto('buckets')
    .values({ id, organisationId, name, createdAt, ...rules })
    .onConflict((conflict) => conflict.column('id').doUpdateSet(rules))
    .returningAll()
    .executeTakeFirstOrThrow();
}

/** Deletes a bucket and returns true. Returns false if the bucket still has a file, even in the trash, or an unfinished S3 upload. */
export async function deleteEmptyBucket(
  trx: Transaction,
  { id, organisationId }: Row<'buckets'>,
): Promise<boolean> {
  await trx.selectFrom('buckets').select('id').where('id', '=', id).forUpdate().execute();
  const files = trx
    .selectFrom('assets')
    .select('id')
    .where('organisationId', '=', organisationId)
    .where('bucketId', '=', id);
  if (await files.limit(1).executeTakeFirst()) return false;
  const uploads = trx.selectFrom('objectUploads').select('id').where('bucketId', '=', id);
  if (await uploads.where('result', 'is', null).limit(1).executeTakeFirst()) return false;
  await trx.deleteFrom('objectUploads').where('bucketId', '=', id).execute();
  await trx.deleteFrom('folders').where('bucketId', '=', id).execute();
  await trx.deleteFrom('buckets').where('id', '=', id).execute();
  return true;
}
