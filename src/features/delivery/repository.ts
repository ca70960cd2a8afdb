import { prepared, type Queries, type Row } from '../_core/database/index.ts';

export type Deliverable = Pick<
  Row<'assets'>,
  'id' | 'name' | 'numberedFrom' | 'mimeType' | 'charset' | 'isPublic' | 'blobId' | 'focalPoint' | 'updatedAt'
> &
  Pick<Row<'blobs'>, 'size' | 'sha256' | 'analysis' | 'verdict' | 'finding'>;

const FACTS = [
  'assets.name',
  'numberedFrom',
  'focalPoint',
  'blobs.size',
  'sha256',
  'analysis',
  'verdict',
  'finding',
] as const;

const selectByUrlKey = prepared((db, { urlKey }: { urlKey: string }) =>
  db
    .selectFrom('assets')
    .innerJoin('blobs', 'blobs.id', 'assets.blobId')
    .innerJoin('buckets', 'buckets.id', 'assets.bucketId')
    .select([
      ...FACTS,
      'assets.id',
      'assets.updatedAt',
      'mimeType',
      'charset',
      'assets.isPublic',
      'buckets.isPublic as bucketIsPublic',
      'blobId',
    ])
    .where('urlKey', '=', urlKey)
    .where('trashedAt', 'is', null),
);

export async function findByUrlKey(db: Queries, urlKey: string): Promise<Deliverable | undefined> {
  const [found] = await selectByUrlKey(db, { urlKey });
  return found && { ...found, isPublic: found.isPublic && found.bucketIsPublic !== false };
}

/** An earlier version is never public. */
export async function findVersionByUrlKey(db: Queries, urlKey: string): Promise<Deliverable | undefined> {
  const found = await db
    .selectFrom('assetVersions as version')
    .innerJoin('assets', 'assets.id', 'version.assetId')
    .innerJoin('blobs', 'blobs.id', 'version.blobId')
    .select([
      ...FACTS,
      'assets.id',
      'version.mimeType',
      'version.charset',
      'version.blobId',
      'version.replacedAt as updatedAt',
    ])
    .where('version.urlKey', '=', urlKey)
    .where('trashedAt', 'is', null)
    .executeTakeFirst();
  return found && { ...found, isPublic: false };
}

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

export async function existingBlobs(db: Queries, ids: string[]): Promise<Set<string>> {
  const rows =
    ids.length === 0 ? [] : await db.selectFrom('blobs').select('id').where('id', 'in', ids).execute();
  return new Set(rows.map((row) => row.id));
}
