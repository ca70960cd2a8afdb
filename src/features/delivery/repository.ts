import type { Queries, Row } from '../_core/database/index.ts';

export type Deliverable = Pick<
  Row<'assets'>,
  'name' | 'numberedFrom' | 'mimeType' | 'charset' | 'isPublic' | 'blobId' | 'focalPoint'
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
      'focalPoint',
      'size',
      'sha256',
      'analysis',
    ])
    .where('urlKey', '=', urlKey)
    .executeTakeFirst();
}

export async function existingBlobs(db: Queries, ids: string[]): Promise<Set<string>> {
  const rows =
    ids.length === 0 ? [] : await db.selectFrom('blobs').select('id').where('id', 'in', ids).execute();
  return new Set(rows.map((row) => row.id));
}
