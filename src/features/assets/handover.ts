import type { Leaver } from '../_core/auth/index.ts';
import type { Database, Row } from '../_core/database/index.ts';
import { repeatUntilNone } from '../_core/jobs/pacing.ts';
import { type AssetRow, updateAsset } from './repositories/assets.ts';
import { listBuckets } from './repositories/buckets.ts';
import { addToFolders } from './repositories/folders.ts';
import { listOwnedFolders, lockOwnedAfter } from './repositories/handover.ts';

const PAGE = 20;

/** Whether the team can reach the file, or could before its bucket stopped being shared. */
function belongsToTeam(asset: AssetRow, bucket: Row<'buckets'> | undefined): boolean {
  return Boolean(bucket?.isShared || (bucket?.unsharedAt && asset.createdAt <= bucket.unsharedAt));
}

/**
 * Transfers an account's files and folders in shared buckets to its heir. They become ordinary files, which
 * stay when the records that they were uploaded for are deleted. It is safe to repeat.
 */
export async function handOverSharedFiles(
  database: Database,
  { organisationId, userId, heirId }: Leaver,
): Promise<void> {
  const all = await listBuckets(database.queries, organisationId);
  const buckets = all.filter(({ isShared, unsharedAt }) => isShared || unsharedAt);
  if (!heirId || buckets.length === 0) return;
  const byId = new Map(buckets.map((bucket) => [bucket.id, bucket]));

  let afterId: string | undefined;
  await repeatUntilNone(async () => {
    const page = await database.transact(async (trx) => {
      const assets = await lockOwnedAfter(trx, userId, afterId, PAGE);
      for (const asset of assets)
        if (belongsToTeam(asset, byId.get(asset.bucketId)))
          await updateAsset(trx, asset.id, { ownerId: heirId, isForRecord: false });
      return assets;
    });
    afterId = page.at(-1)?.id;
    return page.length;
  });

  // A folder with files has moved with them. An empty one has only its row.
  for (const { id: bucketId } of buckets.filter(({ isShared }) => isShared)) {
    let afterPath = '';
    await repeatUntilNone(async () => {
      const paths = await listOwnedFolders(database.queries, { bucketId, ownerId: userId }, afterPath, PAGE);
      await database.transact((trx) =>
        addToFolders(trx, { organisationId, bucketId, ownerId: heirId }, paths, 0, 0),
      );
      afterPath = paths.at(-1) ?? '';
      return paths.length;
    });
  }
}
