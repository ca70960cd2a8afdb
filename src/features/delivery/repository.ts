import type { Queries, Row } from '../_core/database/index.ts';

export type Deliverable = Pick<
  Row<'assets'>,
  'name' | 'numberedFrom' | 'mimeType' | 'charset' | 'isPublic' | 'blobId'
> &
  Pick<Row<'blobs'>, 'size' | 'sha256' | 'analysis'>;

export function findByUrlKey(db: Queries, urlKey: string): Promise<Deliverable | undefined> {
  return db
    .selectFrom('assets')
    .innerJoin('blobs', 'blobs.id', 'assets.blobId')
    .select([
      'name',
      'numberedFrom',
      'mimeType',
      'charset',
      'isPublic',
      'blobId',
      'size',
      'sha256',
      'analysis',
    ])
    .where('urlKey', '=', urlKey)
    .executeTakeFirst();
}
