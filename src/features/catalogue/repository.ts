import type { Updateable } from 'kysely';
import type { Queries, Row, Tables, Transaction } from '../_core/database/index.ts';

export type FetchRow = Row<'imageFetches'>;
export type ProductRow = Row<'products'>;
export type GalleryImage = Pick<Row<'productImages'>, 'id' | 'productId' | 'alt'> & {
  urlKey: string;
  sha256: string;
};

export async function listGalleryImages(db: Queries, productIds: string[]): Promise<GalleryImage[]> {
  if (productIds.length === 0) return [];
  return db
    .selectFrom('productImages')
    .innerJoin('assets', 'assets.id', 'productImages.assetId')
    .innerJoin('blobs', 'blobs.id', 'assets.blobId')
    .select(['productImages.id', 'productId', 'productImages.alt', 'assets.urlKey', 'blobs.sha256'])
    .where('productId', 'in', productIds)
    .orderBy('sortOrder')
    .execute();
}

export async function findAssetId(
  db: Queries,
  organisationId: string,
  urlKeys: string[],
): Promise<string | undefined> {
  if (urlKeys.length === 0) return undefined;
  const current = db.selectFrom('assets').select(['id', 'organisationId']).where('urlKey', 'in', urlKeys);
  const earlier = db
    .selectFrom('assetVersions')
    .select(['assetId as id', 'organisationId'])
    .where('urlKey', 'in', urlKeys);
  const found = await current.unionAll(earlier).execute();
  return found.find((asset) => asset.organisationId === organisationId)?.id;
}

/** The next products in the order of their creation. */
export function listProducts(
  db: Queries,
  organisationId: string,
  after: string | undefined,
  limit: number,
): Promise<ProductRow[]> {
  const query = db.selectFrom('products').selectAll().where('organisationId', '=', organisationId);
  return (after ? query.where('id', '>', after) : query).orderBy('id').limit(limit).execute();
}

export type ProductOutline = Pick<ProductRow, 'id' | 'sku' | 'published'> & { imageCount: number | null };

export function listOutlines(
  db: Queries,
  organisationId: string,
  after: string | undefined,
  limit: number,
): Promise<ProductOutline[]> {
  const query = db
    .selectFrom('products')
    .select(['id', 'sku', 'published'])
    .select((eb) =>
      eb
        .selectFrom('productImages')
        .select(eb.fn.countAll<number>().as('count'))
        .whereRef('productId', '=', 'products.id')
        .as('imageCount'),
    )
    .where('organisationId', '=', organisationId);
  return (after ? query.where('id', '>', after) : query).orderBy('id').limit(limit).execute();
}

export async function listFetches(db: Queries, productIds: string[]): Promise<FetchRow[]> {
  if (productIds.length === 0) return [];
  return db.selectFrom('imageFetches').selectAll().where('productId', 'in', productIds).execute();
}

export function findNextFetch(db: Queries, productId: string): Promise<FetchRow | undefined> {
  return db
    .selectFrom('imageFetches')
    .selectAll()
    .where('productId', '=', productId)
    .where('state', '=', 'waiting')
    .orderBy('id')
    .limit(1)
    .executeTakeFirst();
}

/** A row replaces an earlier one for the same product and URL. */
export async function saveFetches(trx: Transaction, rows: FetchRow[]): Promise<void> {
  if (rows.length === 0) return;
  const replaced = [
    'id',
    'importId',
    'alt',
    'sheetRow',
    'sheetColumn',
    'state',
    'attempts',
    'error',
    'author',
    'queuedAt',
  ] as const;
  await trx
    .insertInto('imageFetches')
    .values(rows.map((row) => ({ ...row, author: JSON.stringify(row.author) })))
    .onConflict((conflict) =>
      conflict
        .columns(['productId', 'url'])
        .doUpdateSet((eb) => Object.fromEntries(replaced.map((name) => [name, eb.ref(`excluded.${name}`)]))),
    )
    .execute();
}

export async function updateFetches(
  db: Queries,
  ids: string[],
  changes: Updateable<Tables['imageFetches']>,
): Promise<void> {
  if (ids.length > 0) await db.updateTable('imageFetches').set(changes).where('id', 'in', ids).execute();
}

export async function countFetches(
  db: Queries,
  organisationId: string,
  importId: string,
  state: FetchRow['state'],
): Promise<number> {
  const { count } = await db
    .selectFrom('imageFetches')
    .select((eb) => eb.fn.countAll<number>().as('count'))
    .where('organisationId', '=', organisationId)
    .where('importId', '=', importId)
    .where('state', '=', state)
    .executeTakeFirstOrThrow();
  return Number(count);
}

/** In the order of the sheet, from the one after `after`. */
export function listFailures(
  db: Queries,
  organisationId: string,
  importId: string,
  limit: number,
  after: string | undefined,
): Promise<(FetchRow & { sku: string | null })[]> {
  const query = db
    .selectFrom('imageFetches')
    .innerJoin('products', 'products.id', 'imageFetches.productId')
    .selectAll('imageFetches')
    .select('products.sku')
    .where('imageFetches.organisationId', '=', organisationId)
    .where('importId', '=', importId)
    .where('state', '=', 'failed');
  return (after ? query.where('imageFetches.id', '>', after) : query)
    .orderBy('imageFetches.id')
    .limit(limit)
    .execute();
}

export async function findLastImportId(db: Queries, organisationId: string): Promise<string | undefined> {
  const last = await db
    .selectFrom('imageFetches')
    .select('importId')
    .where('organisationId', '=', organisationId)
    .orderBy('importId', 'desc')
    .limit(1)
    .executeTakeFirst();
  return last?.importId;
}
