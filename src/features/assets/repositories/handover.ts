import type { Queries, Row, Transaction } from '../../_core/database/index.ts';

export function lockOwnedAfter(
  trx: Transaction,
  ownerId: string,
  afterId: string | undefined,
  limit: number,
): Promise<Row<'assets'>[]> {
  const owned = trx.selectFrom('assets').selectAll().where('ownerId', '=', ownerId);
  return (afterId ? owned.where('id', '>', afterId) : owned).orderBy('id').limit(limit).forUpdate().execute();
}

export async function listOwnedFolders(
  db: Queries,
  { bucketId, ownerId }: Pick<Row<'folders'>, 'bucketId' | 'ownerId'>,
  afterPath: string,
  limit: number,
): Promise<string[]> {
  const rows = await db
    .selectFrom('folders')
    .select('path')
    .where('bucketId', '=', bucketId)
    .where('ownerId', '=', ownerId)
    .where('path', '>', afterPath)
    .orderBy('path')
    .limit(limit)
    .execute();
  return rows.map(({ path }) => path);
}
