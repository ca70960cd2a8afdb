import { prepared, type Queries } from '../../_core/database/index.ts';
import type { Analysis } from '../../_core/images/index.ts';

const selectAnalysis = prepared((db, { blobId }: { blobId: string }) =>
  db.selectFrom('blobs').select(['analysis', 'extractedText']).where('id', '=', blobId),
);

/** Unlike the analysis in an asset's record, this one has its `text`. */
export async function findAnalysis(db: Queries, blobId: string): Promise<Analysis | undefined> {
  const [blob] = await selectAnalysis(db, { blobId });
  return blob?.analysis ? { ...blob.analysis, text: blob.extractedText ?? undefined } : undefined;
}

/** Returns the analysis of the content that the asset had before its current one. */
export async function findPreviousAnalysis(
  db: Queries,
  asset: { id: string; version: number },
): Promise<Analysis | undefined> {
  const previous = await db
    .selectFrom('assetVersions')
    .innerJoin('blobs', 'blobs.id', 'assetVersions.blobId')
    .select('blobs.analysis')
    .where('assetId', '=', asset.id)
    .where('assetVersions.version', '=', asset.version - 1)
    .executeTakeFirst();
  return previous?.analysis ?? undefined;
}
