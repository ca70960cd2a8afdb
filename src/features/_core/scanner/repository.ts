import type { Queries, Row } from '../database/index.ts';
import type { Finding } from './clamd.ts';

export function findBlob(db: Queries, id: string): Promise<Row<'blobs'> | undefined> {
  return db.selectFrom('blobs').selectAll().where('id', '=', id).executeTakeFirst();
}

/** Returns whether the blob's verdict changed. */
export async function saveVerdict(db: Queries, blobId: string, found: Finding): Promise<boolean> {
  const changed = await db
    .updateTable('blobs')
    .set(found)
    .where('id', '=', blobId)
    .where('verdict', 'is distinct from', found.verdict)
    .returning('id')
    .executeTakeFirst();
  return changed !== undefined;
}
