import type { SelectQueryBuilder, Updateable } from 'kysely';
import { LOCATION_COLUMNS, type Location } from '../_core/blobs/index.ts';
import { countRows, type Queries, type Row, type Tables, type Transaction } from '../_core/database/index.ts';

export type UploadRow = Row<'directUploads'>;
export type Selection = SelectQueryBuilder<Tables, 'directUploads', object>;
export type PartRow = Row<'uploadParts'>;

const ROWS_PER_INSERT = 1000;

export function findUpload(db: Queries, id: string): Promise<UploadRow | undefined> {
  return db.selectFrom('directUploads').selectAll().where('id', '=', id).executeTakeFirst();
}

export function lockUpload(trx: Transaction, id: string): Promise<UploadRow | undefined> {
  return trx.selectFrom('directUploads').selectAll().where('id', '=', id).forUpdate().executeTakeFirst();
}

export function countUnfinished(db: Queries, userId: string): Promise<number> {
  return countRows(begunBy(db, userId).where('state', 'in', ['open', 'completing']));
}

export async function insertUpload(trx: Transaction, upload: UploadRow): Promise<void> {
  await trx
    .insertInto('directUploads')
    .values({
      ...upload,
      options: JSON.stringify(upload.options),
      grant: upload.grant && JSON.stringify(upload.grant),
      failure: null,
    })
    .execute();
}

export async function updateUpload(
  db: Queries,
  id: string,
  changes: Updateable<Tables['directUploads']>,
): Promise<void> {
  await db
    .updateTable('directUploads')
    .set(changes)
    .where('id', '=', id)
    .where('state', '<>', 'completed')
    .execute();
}

export async function deleteUpload(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('directUploads').where('id', '=', id).execute();
}

/** Selects the expired uploads and, with `unfinishedToo`, every upload that is not completed. */
export function sweepable(db: Queries, unfinishedToo: boolean): Selection {
  const now = new Date();
  return db
    .selectFrom('directUploads')
    .where((row) =>
      row.or([row('expiresAt', '<=', now), ...(unfinishedToo ? [row('state', '<>', 'completed')] : [])]),
    );
}

export function begunBy(db: Queries, userId: string): Selection {
  return db.selectFrom('directUploads').where('userId', '=', userId);
}

export function countUploads(uploads: Selection): Promise<number> {
  return countRows(uploads);
}

export async function firstIds(uploads: Selection, limit: number): Promise<string[]> {
  return (await uploads.select('id').limit(limit).execute()).map((row) => row.id);
}

export function listParts(
  db: Queries,
  uploadId: string,
): Promise<(Location & { number: number; size: number | null })[]> {
  return db
    .selectFrom('uploadParts')
    .innerJoin('blobLocations', 'blobLocations.id', 'uploadParts.locationId')
    .select(['number', 'size', ...LOCATION_COLUMNS])
    .where('uploadId', '=', uploadId)
    .orderBy('number')
    .execute();
}

export async function lastPartNumber(db: Queries, uploadId: string): Promise<number> {
  const { last } = await db
    .selectFrom('uploadParts')
    .select((row) => row.fn.max('number').as('last'))
    .where('uploadId', '=', uploadId)
    .executeTakeFirstOrThrow();
  return last ?? 0;
}

export async function insertParts(trx: Transaction, parts: PartRow[]): Promise<void> {
  for (let start = 0; start < parts.length; start += ROWS_PER_INSERT) {
    await trx
      .insertInto('uploadParts')
      .values(parts.slice(start, start + ROWS_PER_INSERT))
      .execute();
  }
}

/** Removes one part, or all. Returns their locations, which the caller must discard. */
export async function takeParts(trx: Transaction, uploadId: string, number?: number): Promise<string[]> {
  let query = trx.deleteFrom('uploadParts').where('uploadId', '=', uploadId);
  if (number !== undefined) query = query.where('number', '=', number);
  return (await query.returning('locationId').execute()).map((part) => part.locationId);
}
