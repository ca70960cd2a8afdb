// What counts against a quota: an account's own files, or for an app's end user the files in their folder.

import { type RawBuilder, SqliteAdapter, sql } from 'kysely';
import type { Actor } from '../_core/auth/index.ts';
import { inByteOrder } from '../_core/database/byte-order.ts';
import type { Queries, Row } from '../_core/database/index.ts';

export interface Space {
  usedBytes: number;
  reservedBytes: number;
}

/**
 * The bucket and folder of an app's end user. Both are null for any other caller. An API key's tokens share
 * the quota of the key's owner, who could otherwise multiply it by making tokens.
 */
export function quotaFolder({ grant }: Actor): Pick<Row<'reservations'>, 'bucketId' | 'folder'> {
  if (!grant?.endUser || grant.keyId) return { bucketId: null, folder: null };
  return { bucketId: grant.bucketIds?.[0] ?? null, folder: grant.endUser.folder };
}

function countedRows(
  db: Queries,
  actor: Actor,
): Record<'assets' | 'reservations' | 'uploads' | 'objectUploads', RawBuilder<boolean>> {
  const { bucketId, folder } = quotaFolder(actor);
  const own = sql<boolean>`user_id = ${actor.userId}`;
  if (folder === null)
    return {
      assets: sql`assets.owner_id = ${actor.userId}`,
      reservations: own,
      uploads: own,
      objectUploads: own,
    };
  const path = inByteOrder(db, sql`assets.folder`);
  return {
    // The folder ends in a slash, and "0" is the next character. Unlike `substr`, a range can use an index.
    assets: sql`assets.bucket_id = ${bucketId} and ${path} >= ${folder} and ${path} < ${`${folder.slice(0, -1)}0`}`,
    // An end user has no S3 key.
    objectUploads: sql`false`,
    reservations: sql`${own} and bucket_id = ${bucketId} and folder = ${folder}`,
    uploads: sql`${own} and "grant" -> 'bucketIds' ->> 0 = ${bucketId}
      and "grant" -> 'endUser' ->> 'folder' = ${folder}`,
  };
}

/** Adds up a value over the counted assets. A folder's live and trashed files are in separate indexes. */
function sumAssets(db: Queries, actor: Actor, value: RawBuilder<unknown>): RawBuilder<number> {
  const total = sql`select coalesce(sum(${value}), 0) from assets where ${countedRows(db, actor).assets}`;
  if (quotaFolder(actor).folder === null) return sql`(${total})`;
  return sql`(${total} and trashed_at is null) + (${total} and trashed_at is not null)`;
}

export async function countFiles(db: Queries, actor: Actor): Promise<number> {
  return (await db.selectNoFrom(sumAssets(db, actor, sql`1`).as('files')).executeTakeFirstOrThrow()).files;
}

/**
 * Measures used and reserved space in one statement, so that an upload that commits meanwhile is counted
 * once.
 */
export async function measureSpace(db: Queries, actor: Actor): Promise<Space> {
  const { assets, reservations, uploads, objectUploads } = countedRows(db, actor);
  const now = new Date();
  // For an account, SQLite would choose the index of all its files, and read each to find the few with versions.
  const needsHint = db.getExecutor().adapter instanceof SqliteAdapter && quotaFolder(actor).folder === null;
  const replaced = needsHint ? sql`assets indexed by assets_replaced` : sql`assets`;
  const { rows } = await sql<Space>`select
      ${sumAssets(db, actor, sql`size`)} +
      (select coalesce(sum(blobs.size), 0) from ${replaced} join asset_versions on asset_id = assets.id
        join blobs on blobs.id = asset_versions.blob_id where ${assets} and assets.version > 1) as used_bytes,
      (select coalesce(sum(bytes), 0) from reservations where ${reservations} and expires_at > ${now}) +
      (select coalesce(sum(size), 0) from direct_uploads
        where ${uploads} and state <> 'completed' and expires_at > ${now}) +
      (select coalesce(sum(size), 0) from object_uploads
        where ${objectUploads} and expires_at > ${now}) as reserved_bytes`.execute(db);
  return rows[0] as Space;
}
