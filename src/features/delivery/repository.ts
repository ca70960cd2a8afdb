import { assetKey } from '../_core/database/byte-order.ts';
import { prepared, type Queries, type Row } from '../_core/database/index.ts';
import { isId } from '../_core/ids.ts';
import type { PathLocation } from './path-urls.ts';

export type Deliverable = Pick<
  Row<'assets'>,
  | 'id'
  | 'name'
  | 'numberedFrom'
  | 'mimeType'
  | 'charset'
  | 'isPublic'
  | 'blobId'
  | 'focalPoint'
  | 'updatedAt'
  | 'organisationId'
  | 'urlKey'
  | 'edit'
  | 'formerAddress'
> &
  Pick<Row<'blobs'>, 'size' | 'sha256' | 'analysis' | 'verdict' | 'finding'>;

const FACTS = [
  'assets.organisationId',
  'assets.name',
  'numberedFrom',
  'focalPoint',
  'blobs.size',
  'sha256',
  'analysis',
  'verdict',
  'finding',
] as const;

const CURRENT_FACTS = [
  ...FACTS,
  'assets.id',
  'assets.updatedAt',
  'mimeType',
  'charset',
  'assets.isPublic',
  'buckets.isPublic as bucketIsPublic',
  'blobId',
  'urlKey',
  'edit',
  'formerAddress',
] as const;

const selectCurrent = (db: Queries) =>
  db
    .selectFrom('assets')
    .innerJoin('blobs', 'blobs.id', 'assets.blobId')
    .innerJoin('buckets', 'buckets.id', 'assets.bucketId')
    .select(CURRENT_FACTS);

const selectByUrlKey = prepared((db, { urlKey }: { urlKey: string }) =>
  selectCurrent(db).where('urlKey', '=', urlKey).where('trashedAt', 'is', null),
);

export async function findByUrlKey(db: Queries, urlKey: string): Promise<Deliverable | undefined> {
  const [found] = await selectByUrlKey(db, { urlKey });
  return found && { ...found, isPublic: found.isPublic && found.bucketIsPublic !== false };
}

/** A file in the trash is never public. */
export async function findTrashedByUrlKey(db: Queries, urlKey: string): Promise<Deliverable | undefined> {
  const found = await selectCurrent(db)
    .where('urlKey', '=', urlKey)
    .where('trashedAt', 'is not', null)
    .executeTakeFirst();
  return found && { ...found, isPublic: false };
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
  return found && { ...found, urlKey, edit: null, formerAddress: null, isPublic: false };
}

const selectByPath = prepared((db, place: Record<'bucketId' | 'path' | 'folder' | 'name', string>) => {
  const served = selectCurrent(db)
    .where('bucketId', '=', place.bucketId)
    .where('servesByPath', '=', true)
    .where('trashedAt', 'is', null);
  return served
    .where('folder', '=', place.folder)
    .where('assets.name', '=', place.name)
    .unionAll(served.where(assetKey(db), '=', place.path));
});

/** The public file that has this path or this S3 key, if its bucket serves files by path. */
export async function findPublicByPath(
  db: Queries,
  { bucketId, path }: PathLocation,
): Promise<Deliverable | undefined> {
  const folder = path.slice(0, path.lastIndexOf('/') + 1);
  const [found] = await selectByPath(db, { bucketId, path, folder, name: path.slice(folder.length) });
  return found?.isPublic && found.bucketIsPublic !== false ? found : undefined;
}

export async function existingBlobs(db: Queries, candidates: string[]): Promise<Set<string>> {
  const ids = candidates.filter(isId);
  const rows =
    ids.length === 0 ? [] : await db.selectFrom('blobs').select('id').where('id', 'in', ids).execute();
  return new Set(rows.map((row) => row.id));
}
