import { type SelectQueryBuilder, sql, type Updateable } from 'kysely';
import { LOCATION_COLUMNS, type Location } from '../../_core/blobs/index.ts';
import { inByteOrder } from '../../_core/database/byte-order.ts';
import {
  countRows,
  type Queries,
  type Row,
  type Tables,
  type Transaction,
} from '../../_core/database/index.ts';
import type { KeyRange } from '../key-walk.ts';
import { inKeyRange } from '../repository.ts';

export type UploadRow = Row<'objectUploads'>;
export type UploadRecord = UploadRow & { ownerName: string };
export type PartRow = Row<'objectUploadParts'>;
export type StagedPart = Location &
  Pick<PartRow, 'number' | 'size' | 'md5' | 'crc32' | 'checksum' | 'createdAt'>;
export type Selection = SelectQueryBuilder<Tables, 'objectUploads', object>;

const OWNER_NAME = sql<string>`(select users.name from users where users.id = object_uploads.user_id)`;

function records(db: Queries): SelectQueryBuilder<Tables, 'objectUploads', UploadRecord> {
  return db.selectFrom('objectUploads').selectAll().select(OWNER_NAME.as('ownerName'));
}

/** Inside a transaction, it locks the upload. */
export function findUpload(db: Queries, id: string): Promise<UploadRecord | undefined> {
  const upload = records(db).where('id', '=', id);
  return (db.isTransaction ? upload.forUpdate() : upload).executeTakeFirst();
}

export async function insertUpload(trx: Transaction, upload: UploadRow): Promise<void> {
  await trx
    .insertInto('objectUploads')
    .values({ ...upload, attributes: JSON.stringify(upload.attributes), result: null })
    .execute();
}

export async function updateUpload(
  trx: Transaction,
  id: string,
  changes: Updateable<Tables['objectUploads']>,
): Promise<void> {
  await trx.updateTable('objectUploads').set(changes).where('id', '=', id).execute();
}

export async function deleteUpload(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('objectUploads').where('id', '=', id).execute();
}

/** The unfinished uploads of a bucket, by key and then by age. With `userId`, only that account's. */
export function listUploads(
  db: Queries,
  { bucketId, userId }: { bucketId: string; userId: string | undefined },
  range: KeyRange<{ key: string; id?: string }>,
): Promise<UploadRecord[]> {
  const key = inByteOrder(db, sql`object_uploads.key`);
  const { after } = range;
  let uploads = records(db)
    .where('bucketId', '=', bucketId)
    .where('result', 'is', null)
    .where('expiresAt', '>', new Date())
    .where(inKeyRange(key, after?.id ? { ...range, from: after.key, after: undefined } : range));
  if (after?.id) uploads = uploads.where(sql<boolean>`(${key} > ${after.key} or id > ${after.id})`);
  if (userId) uploads = uploads.where('userId', '=', userId);
  return uploads.orderBy(key).orderBy('id').limit(range.limit).execute();
}

export function begunBy(db: Queries, userId: string): Selection {
  return db.selectFrom('objectUploads').where('userId', '=', userId);
}

export function inBucket(db: Queries, bucketId: string): Selection {
  return db.selectFrom('objectUploads').where('bucketId', '=', bucketId);
}

export function countUnfinished(db: Queries, userId: string): Promise<number> {
  return countRows(begunBy(db, userId).where('result', 'is', null).where('expiresAt', '>', new Date()));
}

/** Those that have expired and, with `unfinishedToo`, all that are not completed. */
export function sweepable(db: Queries, unfinishedToo: boolean): Selection {
  return db
    .selectFrom('objectUploads')
    .where((row) =>
      row.or([row('expiresAt', '<=', new Date()), ...(unfinishedToo ? [row('result', 'is', null)] : [])]),
    );
}

export async function firstIds(uploads: Selection, limit: number): Promise<string[]> {
  return (await uploads.select('id').limit(limit).execute()).map((row) => row.id);
}

export function listParts(
  db: Queries,
  uploadId: string,
  after: number,
  limit: number,
): Promise<StagedPart[]> {
  return db
    .selectFrom('objectUploadParts')
    .innerJoin('blobLocations', 'blobLocations.id', 'objectUploadParts.locationId')
    .select(['number', 'size', 'md5', 'crc32', 'checksum', 'createdAt', ...LOCATION_COLUMNS])
    .where('uploadId', '=', uploadId)
    .where('number', '>', after)
    .orderBy('number')
    .limit(limit)
    .execute();
}

export async function sumPartSizes(db: Queries, uploadId: string): Promise<number> {
  const { total } = await db
    .selectFrom('objectUploadParts')
    .select((row) => row.fn.sum('size').as('total'))
    .where('uploadId', '=', uploadId)
    .executeTakeFirstOrThrow();
  return Number(total);
}

export async function insertPart(trx: Transaction, part: PartRow): Promise<void> {
  await trx
    .insertInto('objectUploadParts')
    .values({ ...part, checksum: part.checksum && JSON.stringify(part.checksum) })
    .execute();
}

/** Removes one part, or all. The caller must discard their locations. */
export function takeParts(
  trx: Transaction,
  uploadId: string,
  number?: number,
): Promise<Pick<PartRow, 'locationId' | 'size'>[]> {
  const all = trx.deleteFrom('objectUploadParts').where('uploadId', '=', uploadId);
  return (number === undefined ? all : all.where('number', '=', number))
    .returning(['locationId', 'size'])
    .execute();
}
