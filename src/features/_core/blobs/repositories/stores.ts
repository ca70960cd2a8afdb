import { DEFAULT_STORE } from '../../config/index.ts';
import { countRows, type Queries, type Transaction } from '../../database/index.ts';
import type { LocationState } from '../../database/schema/blobs.ts';

const SAMPLE_SIZE = 10;

export async function findPrimaryStoreName(db: Queries, organisationId: string): Promise<string | undefined> {
  return (
    await db.selectFrom('organisations').select('store').where('id', '=', organisationId).executeTakeFirst()
  )?.store;
}

/** The stores to which any organisation's uploads are written. */
export async function listPrimaryStores(db: Queries): Promise<string[]> {
  return (await db.selectFrom('organisations').select('store').distinct().execute()).map((row) => row.store);
}

/** Applies to the existing organisations, and to future ones. */
export async function replacePrimaryStore(trx: Transaction, from: string, to: string): Promise<void> {
  const { newStore } = await trx
    .selectFrom('installation')
    .select('newStore')
    .forUpdate()
    .executeTakeFirstOrThrow();
  if ((newStore ?? DEFAULT_STORE) === from)
    await trx.updateTable('installation').set({ newStore: to }).execute();
  await trx.updateTable('organisations').set({ store: to }).where('store', '=', from).execute();
}

/** Makes one index lookup for each store, where `select distinct` would read every row. */
export async function listStoresWithLocations(db: Queries): Promise<string[]> {
  const next = (after: string): Promise<{ store: string } | undefined> =>
    db
      .selectFrom('blobLocations')
      .select('store')
      .where('store', '>', after)
      .orderBy('store')
      .limit(1)
      .executeTakeFirst();
  const stores: string[] = [];
  for (let row = await next(''); row; row = await next(row.store)) stores.push(row.store);
  return stores;
}

export function countLocations(
  db: Queries,
  store: string,
  state: LocationState,
  touchedAfter?: Date,
): Promise<number> {
  const all = db.selectFrom('blobLocations').where('store', '=', store).where('state', '=', state);
  return countRows(touchedAfter ? all.where('touchedAt', '>', touchedAfter) : all);
}

export function sampleStoredKeys(db: Queries, store: string): Promise<{ key: string }[]> {
  return db
    .selectFrom('blobLocations')
    .select('key')
    .where('store', '=', store)
    .where('state', '=', 'stored')
    .limit(SAMPLE_SIZE)
    .execute();
}

/** Whether a location in any state names the key. */
export async function isKnownKey(db: Queries, store: string, key: string): Promise<boolean> {
  const row = await db
    .selectFrom('blobLocations')
    .select('id')
    .where('store', '=', store)
    .where('key', '=', key)
    .executeTakeFirst();
  return row !== undefined;
}
