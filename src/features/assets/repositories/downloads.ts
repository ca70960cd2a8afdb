import type { Queries } from '../../_core/database/index.ts';

/** Adds to an asset's download count. This is not an edit, so it records no event and leaves `updatedAt` alone. */
export async function addDownloads(
  db: Queries,
  assetId: string,
  count: number,
  lastAccessedAt: Date,
): Promise<void> {
  await db
    .updateTable('assets')
    .set((row) => ({ downloads: row('downloads', '+', count), lastAccessedAt }))
    .where('id', '=', assetId)
    .execute();
}
