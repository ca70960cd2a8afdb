import type { Queries, Row } from '../_core/database/index.ts';

export type ShareRow = Row<'shares'>;

export function listShares(db: Queries, assetId: string): Promise<ShareRow[]> {
  return db.selectFrom('shares').selectAll().where('assetId', '=', assetId).orderBy('id', 'desc').execute();
}

export function findShare(db: Queries, token: string): Promise<ShareRow | undefined> {
  return db.selectFrom('shares').selectAll().where('token', '=', token).executeTakeFirst();
}

export async function insertShare(db: Queries, row: ShareRow): Promise<void> {
  await db.insertInto('shares').values(row).execute();
}

export async function deleteShare(db: Queries, assetId: string, id: string): Promise<boolean> {
  return (
    (
      await db
        .deleteFrom('shares')
        .where('assetId', '=', assetId)
        .where('id', '=', id)
        .executeTakeFirstOrThrow()
    ).numDeletedRows > 0
  );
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
