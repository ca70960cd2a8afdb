import { type SqlBool, sql } from 'kysely';
import type { Queries } from '../../_core/database/index.ts';
import {
  type AssetRecord,
  FOLDER_MARKER,
  ownedIn,
  reachableBy,
  records,
  startsWith,
} from '../../assets/index.ts';
import type { GalleryVisit } from './visits.ts';

export type Position = Pick<AssetRecord, 'sortName' | 'id'>;

/** The files that a link can show now, apart from the folder that they must be in. */
function visibleFiles(db: Queries, { share, creator, ownerId }: GalleryVisit): ReturnType<typeof records> {
  const files = records(db)
    .where('assets.trashedAt', 'is', null)
    .where('finding', 'is', null)
    .where(sql<SqlBool>`(assets.name <> ${FOLDER_MARKER} or assets.size > 0)`)
    .where(reachableBy(creator, share.bucketId ?? undefined))
    .where(ownerId ? sql<SqlBool>`assets.owner_id = ${ownerId}` : sql<SqlBool>`true`);
  // A temporary upload is not meant to be in its folder yet.
  return share.assetIds
    ? files.where('assets.id', 'in', share.assetIds)
    : files.where('assets.bucketId', '=', share.bucketId).where('assets.expiresAt', 'is', null);
}

export function findVisibleFile(
  db: Queries,
  visit: GalleryVisit,
  id: string,
): Promise<AssetRecord | undefined> {
  return visibleFiles(db, visit)
    .where('assets.id', '=', id)
    .where(startsWith('assets.folder', visit.share.folder))
    .executeTakeFirst();
}

/** Lists by name the files directly in `folder`, or those of a selection, from after (or before) a position. */
export function listVisibleFiles(
  db: Queries,
  visit: GalleryVisit,
  folder: string,
  { from, limit, order = 'asc' }: { from?: Position; limit: number; order?: 'asc' | 'desc' },
): Promise<AssetRecord[]> {
  const past = sql.raw(order === 'asc' ? '>' : '<');
  return visibleFiles(db, visit)
    .where(
      visit.share.assetIds ? startsWith('assets.folder', folder) : sql<SqlBool>`assets.folder = ${folder}`,
    )
    .where(
      from
        ? sql<SqlBool>`(assets.sort_name, assets.id) ${past} (${from.sortName}, ${from.id})`
        : sql<SqlBool>`true`,
    )
    .orderBy('assets.sortName', order)
    .orderBy('assets.id', order)
    .limit(limit)
    .execute();
}

/** The paths of the folders directly in `parent`. A selection has none. */
export async function listVisibleFolders(
  db: Queries,
  { share: { assetIds, bucketId }, ownerId }: GalleryVisit,
  parent: string,
  { after = '', limit }: { after?: string; limit: number },
): Promise<string[]> {
  if (assetIds || !bucketId) return [];
  const rows = await db
    .selectFrom('folders')
    .select('path')
    .distinct()
    .where(ownedIn({ bucketId, ownerId }))
    .where('parent', '=', parent)
    .where('path', '>', after)
    .orderBy('path')
    .limit(limit)
    .execute();
  return rows.map(({ path }) => path);
}
