import { prepared, type Queries, type Row } from '../../_core/database/index.ts';

type KeyRow = Row<'s3Keys'>;

const selectByAccessKey = prepared((db, { accessKey }: { accessKey: string }) =>
  db.selectFrom('s3Keys').selectAll().where('accessKey', '=', accessKey),
);

export async function findKey(db: Queries, accessKey: string): Promise<KeyRow | undefined> {
  return (await selectByAccessKey(db, { accessKey }))[0];
}

export function listKeys(db: Queries, userId: string): Promise<KeyRow[]> {
  return db.selectFrom('s3Keys').selectAll().where('userId', '=', userId).orderBy('id', 'desc').execute();
}

/** A page of all accounts' keys, in the order of their access keys. */
export function listKeysAfter(db: Queries, accessKey: string, limit: number): Promise<KeyRow[]> {
  return db
    .selectFrom('s3Keys')
    .selectAll()
    .where('accessKey', '>', accessKey)
    .orderBy('accessKey')
    .limit(limit)
    .execute();
}

export async function insertKey(db: Queries, row: KeyRow): Promise<void> {
  await db.insertInto('s3Keys').values(row).execute();
}

export async function updateKey(
  db: Queries,
  id: string,
  changes: Partial<Pick<KeyRow, 'encryptedSecret' | 'lastUsedAt'>>,
): Promise<void> {
  await db.updateTable('s3Keys').set(changes).where('id', '=', id).execute();
}

export function deleteKey(db: Queries, userId: string, id: string): Promise<KeyRow | undefined> {
  return db
    .deleteFrom('s3Keys')
    .where('id', '=', id)
    .where('userId', '=', userId)
    .returningAll()
    .executeTakeFirst();
}
