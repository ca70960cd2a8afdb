// What counts against a quota: an account's own files, or for an app's end user the files in their folder.
import { type RawBuilder, sql } from 'kysely';
import type { Actor } from '../_core/auth/index.ts';
import { countRows, type Queries, type Row } from '../_core/database/index.ts';

export interface Space {
  usedBytes: number;
  reservedBytes: number;
}

/** The bucket and folder of an end user's token. Both are null for any other caller. */
export function quotaFolder({ grant }: Actor): Pick<Row<'reservations'>, 'bucketId' | 'folder'> {
  if (!grant?.endUser) return { bucketId: null, folder: null };
  return { bucketId: grant.bucketIds?.[0] ?? null, folder: grant.endUser.folder };
}

function countedRows(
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
  return {
    assets: sql`assets.bucket_id = ${bucketId}
      and substr(assets.folder, 1, ${sql.lit([...folder].length)}) = ${folder}`,
    // An end user has no S3 key.
    objectUploads: sql`false`,
    reservations: sql`${own} and bucket_id = ${bucketId} and folder = ${folder}`,
    uploads: sql`${own} and "grant" -> 'bucketIds' ->> 0 = ${bucketId}
      and "grant" -> 'endUser' ->> 'folder' = ${folder}`,
  };
}

export function countFiles(db: Queries, actor: Actor): Promise<number> {
  return countRows(db.selectFrom('assets').where(countedRows(actor).assets));
}

/**
 * Measures used and reserved space in one statement, so that an upload that commits meanwhile is counted
 * once.
 */
export async function measureSpace(db: Queries, actor: Actor): Promise<Space> {
  const { assets, reservations, uploads, objectUploads } = countedRows(actor);
  const now = new Date();
  const { rows } = await sql<Space>`select
      (select coalesce(sum(size), 0) from assets where ${assets}) +
      (select coalesce(sum(blobs.size), 0) from assets join asset_versions on asset_id = assets.id
        join blobs on blobs.id = asset_versions.blob_id where ${assets} and assets.version > 1) as used_bytes,
      (select coalesce(sum(bytes), 0) from reservations where ${reservations} and expires_at > ${now}) +
      (select coalesce(sum(size), 0) from direct_uploads
        where ${uploads} and state <> 'completed' and expires_at > ${now}) +
      (select coalesce(sum(size), 0) from object_uploads
        where ${objectUploads} and expires_at > ${now}) as reserved_bytes`.execute(db);
  return rows[0] as Space;
}
