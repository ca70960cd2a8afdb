import { type SqlBool, sql } from 'kysely';
import { type Actor, confinedFolder, hasScope, ownerLimit } from '../_core/auth/index.ts';
import { countRows, type Queries, type Row, type Transaction } from '../_core/database/index.ts';
import { ownedIn, reachableBy, startsWith } from '../assets/index.ts';

export type ShareRow = Row<'shares'>;

/** A link, with what it takes to name its target. */
export type ShareRecord = ShareRow & {
  bucket: string | null;
  fileName: string | null;
  fileTrashedAt: Date | null;
};

export interface ShareFilter {
  id?: string;
  assetId?: string;
  bucketId?: string;
  folder?: string;
  belowId?: string;
}

const IS_FOLDER = sql<SqlBool>`shares.asset_id is null and shares.asset_ids is null`;
const BUCKET_ID = sql<string>`coalesce(shares.bucket_id, assets.bucket_id)`;

/**
 * Lists the links that the actor may see, newest first. Whoever sees a link can open it, so none may give
 * more than the actor has: other files, a longer time, or the right to upload.
 */
export function listShares(
  db: Queries,
  actor: Actor,
  filter: ShareFilter,
  limit: number,
): Promise<ShareRecord[]> {
  const { id, assetId, bucketId, folder, belowId } = filter;
  const { userId, sharedBucketIds = [], grant } = actor;
  const home = confinedFolder(actor);
  const galleryConditions = [
    sql`shares.asset_id is null`,
    ownerLimit(actor) &&
      sql`(shares.created_by = ${userId} or shares.bucket_id in (${sql.join([...sharedBucketIds, null])}))`,
    home && startsWith('shares.folder', home),
    grant?.bucketIds && sql`shares.bucket_id in (${sql.join([...grant.bucketIds, null])})`,
    (grant?.endUser || !hasScope(actor, 'write')) && sql`shares.upload_rules is null`,
  ];
  const conditions = [
    sql`shares.organisation_id = ${actor.organisationId}`,
    sql`((shares.asset_id is not null and ${reachableBy(actor)}) or (${sql.join(galleryConditions.filter(Boolean), sql` and `)}))`,
    id && sql`shares.id = ${id}`,
    assetId && sql`shares.asset_id = ${assetId}`,
    bucketId && sql`${BUCKET_ID} = ${bucketId}`,
    folder !== undefined && sql`${IS_FOLDER} and shares.folder = ${folder}`,
    belowId && sql`shares.id < ${belowId}`,
  ];
  return db
    .selectFrom('shares')
    .leftJoin('assets', 'assets.id', 'shares.assetId')
    .leftJoin('buckets', (join) => join.on('buckets.id', '=', BUCKET_ID))
    .selectAll('shares')
    .select(['buckets.name as bucket', 'assets.name as fileName', 'assets.trashedAt as fileTrashedAt'])
    .where(sql<SqlBool>`${sql.join(conditions.filter(Boolean), sql` and `)}`)
    .$if(grant?.expiresAt !== undefined, (query) =>
      query.where('shares.expiresAt', '<=', new Date(grant?.expiresAt ?? 0)),
    )
    .orderBy('shares.id', 'desc')
    .limit(limit)
    .execute();
}

export function countFileShares(db: Queries, assetId: string): Promise<number> {
  return countRows(db.selectFrom('shares').where('assetId', '=', assetId));
}

/** Counts the links to folders and selections that one account or app has made, and that have not expired. */
export function countGalleryShares(db: Queries, { organisationId, userId }: Actor): Promise<number> {
  return countRows(
    db
      .selectFrom('shares')
      .where('organisationId', '=', organisationId)
      .where('createdBy', '=', userId)
      .where('assetId', 'is', null)
      .where((row) => row.or([row('expiresAt', 'is', null), row('expiresAt', '>', new Date())])),
  );
}

export function findShare(
  db: Queries,
  token: string,
): Promise<(ShareRow & Pick<ShareRecord, 'bucket'>) | undefined> {
  return db
    .selectFrom('shares')
    .leftJoin('buckets', 'buckets.id', 'shares.bucketId')
    .selectAll('shares')
    .select('buckets.name as bucket')
    .where('token', '=', token)
    .executeTakeFirst();
}

export async function insertShare(db: Queries, row: ShareRow): Promise<void> {
  const assetIds = row.assetIds && JSON.stringify(row.assetIds);
  const uploadRules = row.uploadRules && JSON.stringify(row.uploadRules);
  await db
    .insertInto('shares')
    .values({ ...row, assetIds, uploadRules })
    .execute();
}

export async function deleteShare(db: Queries, id: string, assetId?: string): Promise<boolean> {
  const share = db.deleteFrom('shares').where('id', '=', id);
  return (
    (await (assetId ? share.where('assetId', '=', assetId) : share).executeTakeFirstOrThrow())
      .numDeletedRows > 0
  );
}

export async function updateShare(
  trx: Transaction,
  id: string,
  changes: Partial<Pick<ShareRow, 'folder' | 'trashedAt'>>,
): Promise<void> {
  await trx.updateTable('shares').set(changes).where('id', '=', id).execute();
}

/** The links to a folder and to those below it. */
export function listFolderShares(db: Queries, bucketId: string, path: string): Promise<ShareRow[]> {
  return db
    .selectFrom('shares')
    .selectAll()
    .where('bucketId', '=', bucketId)
    .where(IS_FOLDER)
    .where(startsWith('folder', path))
    .execute();
}

/** With an `ownerId`, a folder exists only if that account has it. The top of a bucket always exists. */
export async function folderExists(
  db: Queries,
  bucketId: string,
  path: string,
  ownerId: string | undefined,
): Promise<boolean> {
  if (!path) return true;
  const rows = db
    .selectFrom('folders')
    .select('path')
    .where(ownedIn({ bucketId, ownerId }))
    .where('path', '=', path);
  return (await rows.limit(1).execute()).length > 0;
}

/** Counts an upload, and returns the link as it is now. The row stays locked until the transaction ends. */
export function countUpload(trx: Transaction, id: string): Promise<ShareRow | undefined> {
  return trx
    .updateTable('shares')
    .set((row) => ({ uploads: row('uploads', '+', 1) }))
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirst();
}

/**
 * Counts a download, or returns false at the limit. It is one statement, so racing downloads cannot pass
 * the limit.
 */
export async function countDownload(db: Queries, id: string): Promise<boolean> {
  const { numUpdatedRows } = await db
    .updateTable('shares')
    .set((row) => ({ downloads: row('downloads', '+', 1) }))
    .where('id', '=', id)
    .where((row) => row.or([row('maxDownloads', 'is', null), row('downloads', '<', row.ref('maxDownloads'))]))
    .executeTakeFirstOrThrow();
  return numUpdatedRows > 0;
}
