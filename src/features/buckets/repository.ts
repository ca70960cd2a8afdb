import { sql } from 'kysely';
import { deleteInBatches } from '../_core/database/delete-in-batches.ts';
import type { Queries, Row, Transaction } from '../_core/database/index.ts';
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

/** Whether the bucket has no file, even in the trash, and no unfinished S3 upload. */
export async function isEmpty(db: Queries, id: string): Promise<boolean> {
  const files = db.selectFrom('assets').select('id').where('bucketId', '=', id).limit(1);
  // Live and trashed files are in separate indexes.
  for (const test of ['is', 'is not'] as const)
    if (await files.where('trashedAt', test, null).executeTakeFirst()) return false;
  const uploads = db.selectFrom('objectUploads').select('id').where('bucketId', '=', id);
  return !(await uploads.where('result', 'is', null).limit(1).executeTakeFirst());
}

export function deleteEmptyFolders(db: Queries, bucketId: string): Promise<void> {
  return deleteInBatches(
    db,
    'folders',
    ['bucketId', 'path', 'ownerId'],
    sql`bucket_id = ${bucketId} and files <= 0`,
  );
}

/** Deletes a bucket and returns true, or returns false if it is not empty. */
export async function deleteEmptyBucket(trx: Transaction, { id }: Row<'buckets'>): Promise<boolean> {
  await trx.selectFrom('buckets').select('id').where('id', '=', id).forUpdate().execute();
  if (!(await isEmpty(trx, id))) return false;
  await trx.deleteFrom('objectUploads').where('bucketId', '=', id).execute();
  await trx.deleteFrom('folders').where('bucketId', '=', id).execute();
  await trx.deleteFrom('buckets').where('id', '=', id).execute();
  return true;
}
