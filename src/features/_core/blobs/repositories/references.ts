import { getTableConfig } from 'drizzle-orm/pg-core';
import { type Expression, type RawBuilder, sql } from 'kysely';
import { prepared, type Queries, type Transaction } from '../../database/index.ts';
import * as schema from '../../database/schema/postgresql.ts';
import type { Disposal } from '../disposal.ts';

/**
 * Every foreign key to `blobs` from outside the ledger. They are read from the schema, so a new table is
 * included automatically.
 */
const OWNERS = Object.values(schema)
  .filter((table) => table !== schema.blobLocations && table !== schema.variants)
  .map((table) => getTableConfig(table))
  .flatMap(({ name, foreignKeys }) =>
    foreignKeys
      .map((key) => key.reference())
      .filter((reference) => reference.foreignTable === schema.blobs)
      .flatMap((reference) => reference.columns.map((column) => ({ table: name, column: column.name }))),
  );

/** Whether a row outside the ledger, such as an asset, refers to the blob. */
function isOwned(blobId: Expression<string>): RawBuilder<boolean> {
  const tests = OWNERS.map(
    ({ table, column }) =>
      sql`exists (select 1 from ${sql.table(table)} as owner where owner.${sql.ref(column)} = ${blobId})`,
  );
  return sql<boolean>`(${sql.join(tests, sql` or `)})`;
}

type ById = { blobId: string };

// These run once for each deleted file, so they are compiled only once.
const lockBlob = prepared((db, { blobId }: ById) =>
  db.selectFrom('blobs').select('id').where('id', '=', blobId).forUpdate(),
);
const selectOwned = prepared((db, { blobId }: ById) => db.selectNoFrom(isOwned(sql.val(blobId)).as('owned')));
const deleteVariants = prepared((db, { blobId }: ById) =>
  db.deleteFrom('variants').where('sourceId', '=', blobId).returning('blobId'),
);
const selectAsVariant = prepared((db, { blobId }: ById) =>
  db.selectFrom('variants').select('recipe').where('blobId', '=', blobId).limit(1),
);
const detachLocations = prepared((db, { blobId }: ById) =>
  db.updateTable('blobLocations').set({ blobId: null }).where('blobId', '=', blobId).returning('id'),
);
const deleteBlob = prepared((db, { blobId }: ById) => db.deleteFrom('blobs').where('id', '=', blobId));

async function releaseOne(trx: Transaction, blobId: string): Promise<string[]> {
  // Lock the blob before checking its references. Otherwise two transactions that each drop one reference
  // would both see the other's, and the blob would never be deleted.
  await lockBlob(trx, { blobId });
  const [found] = await selectOwned(trx, { blobId });
  if (found?.owned) return [];

  // Only an owned blob keeps its variants, so blobs derived from each other cannot keep each other alive.
  const derived = await deleteVariants(trx, { blobId });
  const isVariant = (await selectAsVariant(trx, { blobId })).length > 0;
  const freed: string[] = [];
  if (!isVariant) {
    const locations = await detachLocations(trx, { blobId });
    await deleteBlob(trx, { blobId });
    freed.push(...locations.map((location) => location.id));
  }
  for (const id of new Set(derived.map((variant) => variant.blobId)))
    freed.push(...(await releaseOne(trx, id)));
  return freed;
}

export async function release(trx: Transaction, disposal: Disposal, blobIds: string[]): Promise<void> {
  const freed: string[] = [];
  for (const id of [...new Set(blobIds)].sort()) freed.push(...(await releaseOne(trx, id)));
  await disposal.queue(trx, freed);
}

/** One page of blobs in the order of their ids. `isUnused` marks those that `release` would delete, or whose variants it would. */
export function listBlobUsage(
  db: Queries,
  afterId: string | undefined,
  limit: number,
): Promise<{ id: string; isUnused: boolean }[]> {
  const inVariants = (column: string): RawBuilder<unknown> =>
    sql`exists (select 1 from variants where ${sql.ref(column)} = blobs.id)`;
  const isUnused = sql<boolean>`not ${isOwned(sql.ref('blobs.id'))} and (${inVariants('sourceId')} or not ${inVariants('blobId')})`;
  const all = db.selectFrom('blobs').select(['id', isUnused.as('isUnused')]);
  return (afterId ? all.where('id', '>', afterId) : all).orderBy('id').limit(limit).execute();
}
