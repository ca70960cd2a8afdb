import { type RawBuilder, sql } from 'kysely';
import type { Actor } from '../_core/auth/index.ts';
import { assetKey } from '../_core/database/byte-order.ts';
import { prepared, type Queries, type Row, type Transaction } from '../_core/database/index.ts';
import { type AssetRecord, type AssetRow, reachableBy, records } from '../assets/index.ts';
import type { KeyRange } from './key-walk.ts';

export type Details = Omit<Row<'objectDetails'>, 'assetId' | 'organisationId' | 'version'>;

/** The details are null for content that did not come through the S3 API. */
type OptionalDetails = { [Name in keyof Details]: Details[Name] | null };

export type ObjectRecord = AssetRecord &
  Omit<OptionalDetails, 'tags'> & { objectTags: OptionalDetails['tags']; ownerName: string };

export type ListedRow = Pick<
  ObjectRecord,
  'size' | 'sha256' | 'updatedAt' | 'ownerId' | 'ownerName' | 'etag' | 'checksum' | 'modifiedAt'
> & { key: string };

const OWNER_NAME = sql<string>`(select users.name from users where users.id = assets.owner_id)`;
const HAS_CURRENT_DETAILS = sql<boolean>`details.asset_id = assets.id and details.version = assets.version`;

const selectObject = prepared((db, { bucketId, key }: { bucketId: string; key: string }) =>
  records(db)
    .leftJoin('objectDetails as details', (join) => join.on(HAS_CURRENT_DETAILS))
    .select(['etag', 'checksum', 'headers', 'metadata', 'details.tags as objectTags', 'parts', 'modifiedAt'])
    .select(OWNER_NAME.as('ownerName'))
    .where('bucketId', '=', bucketId)
    .where(assetKey(db), '=', key)
    .where('trashedAt', 'is', null),
);

export async function findObject(
  db: Queries,
  bucketId: string,
  key: string,
): Promise<ObjectRecord | undefined> {
  return (await selectObject(db, { bucketId, key }))[0];
}

const upsertDetails = prepared((db, row: Record<keyof Row<'objectDetails'>, never>) => {
  const { assetId: _, organisationId: __, ...changing } = row;
  return db
    .insertInto('objectDetails')
    .values(row)
    .onConflict((conflict) => conflict.column('assetId').doUpdateSet(changing));
});

export async function saveDetails(trx: Transaction, asset: AssetRow, details: Details): Promise<void> {
  const { etag, checksum, headers, metadata, tags, parts, modifiedAt } = details;
  const row = {
    assetId: asset.id,
    organisationId: asset.organisationId,
    version: asset.version,
    etag,
    checksum: checksum && JSON.stringify(checksum),
    headers: JSON.stringify(headers),
    metadata: JSON.stringify(metadata),
    tags: JSON.stringify(tags),
    parts: parts && JSON.stringify(parts),
    modifiedAt,
  };
  await upsertDetails(trx, row as Record<keyof typeof row, never>);
}

/** Has a single lower bound, so that the database seeks straight to it. */
export function inKeyRange(
  key: RawBuilder<string>,
  { from, after, before }: KeyRange<{ key: string }>,
): RawBuilder<boolean> {
  const start = after ? sql`${key} > ${after.key}` : sql`${key} >= ${from}`;
  return before === undefined ? sql`${start}` : sql`${start} and ${key} < ${before}`;
}

export function listObjects(
  db: Queries,
  actor: Actor,
  bucketId: string,
  range: KeyRange<{ key: string }>,
): Promise<ListedRow[]> {
  const key = assetKey(db);
  return db
    .selectFrom('assets')
    .leftJoin('objectDetails as details', (join) => join.on(HAS_CURRENT_DETAILS))
    .select([key.as('key'), 'size', 'updatedAt', 'ownerId', 'etag', 'checksum', 'modifiedAt'])
    .select(sql<string>`(select sha256 from blobs where blobs.id = assets.blob_id)`.as('sha256'))
    .select(OWNER_NAME.as('ownerName'))
    .where('bucketId', '=', bucketId)
    .where('trashedAt', 'is', null)
    .where(reachableBy(actor, bucketId))
    .where(inKeyRange(key, range))
    .orderBy(key)
    .limit(range.limit)
    .execute();
}

export async function hasObjects(db: Queries, bucketId: string): Promise<boolean> {
  const live = db
    .selectFrom('assets')
    .select('id')
    .where('bucketId', '=', bucketId)
    .where('trashedAt', 'is', null);
  return (await live.limit(1).executeTakeFirst()) !== undefined;
}

export function listBucketsNamed(
  db: Queries,
  name: string,
  organisationId: string | undefined,
): Promise<Pick<Row<'buckets'>, 'corsRules'>[]> {
  const named = db.selectFrom('buckets').select('corsRules').where('name', '=', name);
  return (organisationId ? named.where('organisationId', '=', organisationId) : named)
    .orderBy('id')
    .execute();
}

export async function saveCorsRules(
  trx: Transaction,
  bucketId: string,
  rules: Row<'buckets'>['corsRules'],
): Promise<void> {
  await trx
    .updateTable('buckets')
    .set({ corsRules: rules && JSON.stringify(rules) })
    .where('id', '=', bucketId)
    .execute();
}
