import { countRows, type Queries, type Row, type Transaction } from '../../_core/database/index.ts';
import { newId, newToken } from '../../_core/ids.ts';

export const VERSION_MS = 30 * 86_400_000;
const KEPT_VERSIONS = 20;

export type VersionRecord = Row<'assetVersions'> & Pick<Row<'blobs'>, 'size' | 'sha256'>;

// The functions that delete versions return their blobs, which the caller must release.

/**
 * Saves the asset's current content as an earlier version, and deletes the oldest versions past the
 * limit.
 */
export async function keepVersion(trx: Transaction, asset: Row<'assets'>): Promise<string[]> {
  const { id: assetId, organisationId, version, blobId, originalName, mimeType, charset } = asset;
  // The version gets a new URL key, so that the content's old URLs stop working.
  const own = { id: newId(), urlKey: newToken(), replacedAt: new Date() };
  await trx
    .insertInto('assetVersions')
    .values({ ...own, assetId, organisationId, version, blobId, originalName, mimeType, charset })
    .execute();
  return deleteVersions(trx, assetId, version - KEPT_VERSIONS);
}

export async function deleteVersions(trx: Transaction, assetId: string, upTo?: number): Promise<string[]> {
  const all = trx.deleteFrom('assetVersions').where('assetId', '=', assetId);
  return (
    await (upTo === undefined ? all : all.where('version', '<=', upTo)).returning('blobId').execute()
  ).map((row) => row.blobId);
}

export function countOldVersions(db: Queries): Promise<number> {
  return countRows(
    db.selectFrom('assetVersions').where('replacedAt', '<=', new Date(Date.now() - VERSION_MS)),
  );
}

export async function deleteOldVersions(trx: Transaction, limit: number): Promise<string[]> {
  const old = trx
    .selectFrom('assetVersions')
    .select('id')
    .where('replacedAt', '<=', new Date(Date.now() - VERSION_MS))
    .limit(limit);
  return (await trx.deleteFrom('assetVersions').where('id', 'in', old).returning('blobId').execute()).map(
    (row) => row.blobId,
  );
}

export function listVersions(db: Queries, assetId: string): Promise<VersionRecord[]> {
  return db
    .selectFrom('assetVersions')
    .innerJoin('blobs', 'blobs.id', 'assetVersions.blobId')
    .selectAll('assetVersions')
    .select(['size', 'sha256'])
    .where('assetId', '=', assetId)
    .orderBy('version', 'desc')
    .execute();
}

type VersionContent = Pick<
  Row<'assetVersions'>,
  'version' | 'blobId' | 'urlKey' | 'originalName' | 'mimeType' | 'charset'
> &
  Pick<Row<'blobs'>, 'size' | 'sha256' | 'analysis' | 'verdict' | 'finding'>;

/** The newest of an asset's earlier versions that has this content. */
export function findVersionWithContent(
  db: Queries,
  assetId: string,
  sha256: string,
): Promise<VersionContent | undefined> {
  return db
    .selectFrom('assetVersions')
    .innerJoin('blobs', 'blobs.id', 'assetVersions.blobId')
    .select(['version', 'blobId', 'urlKey', 'originalName', 'mimeType', 'charset'])
    .select(['size', 'sha256', 'analysis', 'verdict', 'finding'])
    .where('assetId', '=', assetId)
    .where('sha256', '=', sha256)
    .orderBy('version', 'desc')
    .limit(1)
    .executeTakeFirst();
}
