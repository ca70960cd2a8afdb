import type { Updateable } from 'kysely';
import type { Queries, Row, Tables, Transaction } from '../../_core/database/index.ts';
import type { ProductOriginal } from '../schemas.ts';

export type ImageRow = Row<'productImages'>;

export async function listImages(db: Queries, productIds: string[]): Promise<ImageRow[]> {
  if (productIds.length === 0) return [];
  return db
    .selectFrom('productImages')
    .selectAll()
    .where('productId', 'in', productIds)
    .orderBy('sortOrder')
    .execute();
}

export async function listOriginals(
  db: Queries,
  organisationId: string,
  productIds: string[],
): Promise<ProductOriginal[]> {
  if (productIds.length === 0) return [];
  return db
    .selectFrom('productImages')
    .innerJoin('assets', 'assets.id', 'productImages.assetId')
    .innerJoin('blobs', 'blobs.id', 'assets.blobId')
    .select(['productId', 'productImages.id as imageId', 'originalName', 'assets.size', 'sha256'])
    .where('productImages.organisationId', '=', organisationId)
    .where('productId', 'in', productIds)
    .orderBy('sortOrder')
    .execute();
}

export function productsUsing(
  db: Queries,
  assetIds: string[],
): Promise<(Pick<Row<'products'>, 'id' | 'name' | 'published'> & { assetId: string })[]> {
  return db
    .selectFrom('productImages')
    .innerJoin('products', 'products.id', 'productImages.productId')
    .select(['assetId', 'products.id', 'products.name', 'products.published'])
    .where('assetId', 'in', assetIds)
    .execute();
}

export async function insertImage(trx: Transaction, row: ImageRow): Promise<void> {
  await trx.insertInto('productImages').values(row).execute();
}

export async function updateImage(
  trx: Transaction,
  id: string,
  changes: Updateable<Tables['productImages']>,
): Promise<void> {
  await trx.updateTable('productImages').set(changes).where('id', '=', id).execute();
}

export async function deleteImages(trx: Transaction, ids: string[]): Promise<void> {
  if (ids.length > 0) await trx.deleteFrom('productImages').where('id', 'in', ids).execute();
}

/** Numbers the images from 0, in the order given. */
export async function saveOrder(trx: Transaction, images: ImageRow[]): Promise<void> {
  for (const [sortOrder, image] of images.entries())
    if (image.sortOrder !== sortOrder) await updateImage(trx, image.id, { sortOrder });
}
