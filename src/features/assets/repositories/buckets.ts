import { prepared, type Queries, type Row } from '../../_core/database/index.ts';
import { newId } from '../../_core/ids.ts';
import type { AssetRow } from './assets.ts';

const selectBucket = prepared(
  (db, { organisationId, name }: Pick<Row<'buckets'>, 'organisationId' | 'name'>) =>
    db
      .selectFrom('buckets')
      .selectAll()
      .where('organisationId', '=', organisationId)
      .where('name', '=', name),
);

export async function findBucket(
  db: Queries,
  organisationId: string,
  name: string,
): Promise<Row<'buckets'> | undefined> {
  return (await selectBucket(db, { organisationId, name }))[0];
}

export function findAssetBucket(
  db: Queries,
  { bucketId }: Pick<AssetRow, 'bucketId'>,
): Promise<Row<'buckets'>> {
  return db.selectFrom('buckets').selectAll().where('id', '=', bucketId).executeTakeFirstOrThrow();
}

export function listBuckets(db: Queries, organisationId: string): Promise<Row<'buckets'>[]> {
  return db
    .selectFrom('buckets')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .orderBy('name')
    .execute();
}

export async function insertBucket(db: Queries, organisationId: string, name: string): Promise<void> {
  await db
    .insertInto('buckets')
    .values({ id: newId(), organisationId, name, createdAt: new Date() })
    .execute();
}
