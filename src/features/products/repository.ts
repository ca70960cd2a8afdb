import type { Updateable } from 'kysely';
import type { Queries, Row, Tables, Transaction } from '../_core/database/index.ts';

export type ProductRow = Row<'products'>;

export function findProduct(db: Queries, id: string): Promise<ProductRow | undefined> {
  return db.selectFrom('products').selectAll().where('id', '=', id).executeTakeFirst();
}

export function lockProduct(trx: Transaction, id: string): Promise<ProductRow | undefined> {
  return trx.selectFrom('products').selectAll().where('id', '=', id).forUpdate().executeTakeFirst();
}

export function listSkus(
  db: Queries,
  organisationId: string,
  limit: number,
  afterId: string | undefined,
): Promise<Pick<ProductRow, 'id' | 'name' | 'sku' | 'looseSku'>[]> {
  const query = db
    .selectFrom('products')
    .select(['id', 'name', 'sku', 'looseSku'])
    .where('organisationId', '=', organisationId);
  return (afterId ? query.where('id', '>', afterId) : query).orderBy('id').limit(limit).execute();
}

export async function findShopName(db: Queries, id: string): Promise<string> {
  const row = db.selectFrom('organisations').select('name').where('id', '=', id);
  return (await row.executeTakeFirstOrThrow()).name;
}

export async function findByLooseSkus(
  db: Queries,
  organisationId: string,
  skus: string[],
): Promise<Pick<ProductRow, 'id' | 'name' | 'sku' | 'looseSku'>[]> {
  if (skus.length === 0) return [];
  return db
    .selectFrom('products')
    .select(['id', 'name', 'sku', 'looseSku'])
    .where('organisationId', '=', organisationId)
    .where('looseSku', 'in', skus)
    .orderBy('id')
    .execute();
}

export async function insertProduct(db: Queries, row: ProductRow): Promise<void> {
  await db.insertInto('products').values(row).execute();
}

export function updateProduct(
  trx: Transaction,
  id: string,
  changes: Updateable<Tables['products']>,
): Promise<ProductRow> {
  return trx
    .updateTable('products')
    .set({ ...changes, updatedAt: new Date() })
    .where('id', '=', id)
    .returningAll()
    .executeTakeFirstOrThrow();
}

export async function deleteProduct(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('products').where('id', '=', id).execute();
}
