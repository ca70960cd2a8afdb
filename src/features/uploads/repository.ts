import { sql } from 'kysely';
import { deleteInBatches } from '../_core/database/delete-in-batches.ts';
import { prepared, type Queries, type Row, type Transaction } from '../_core/database/index.ts';

const selectBlob = prepared((db, { organisationId, sha256 }: { organisationId: string; sha256: string }) =>
  db
    .selectFrom('blobs')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where('sha256', '=', sha256),
);

export async function findBlob(
  db: Queries,
  organisationId: string,
  sha256: string,
): Promise<Row<'blobs'> | undefined> {
  return (await selectBlob(db, { organisationId, sha256 }))[0];
}

export function findIdempotencyKey(
  db: Queries,
  userId: string,
  key: string,
): Promise<Row<'idempotencyKeys'> | undefined> {
  return db
    .selectFrom('idempotencyKeys')
    .selectAll()
    .where('userId', '=', userId)
    .where('key', '=', key)
    .executeTakeFirst();
}

/** Throws a unique violation if a racing request used the key first. */
export async function insertIdempotencyKey(trx: Transaction, row: Row<'idempotencyKeys'>): Promise<void> {
  await trx.insertInto('idempotencyKeys').values(row).execute();
}

export async function deleteIdempotencyKeys(db: Queries, before: Date): Promise<void> {
  await deleteInBatches(db, 'idempotencyKeys', ['userId', 'key'], sql`created_at < ${before}`);
}
