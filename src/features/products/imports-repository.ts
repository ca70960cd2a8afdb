import type { Queries, Transaction } from '../_core/database/index.ts';
import type { ProductRow } from './repository.ts';

export async function findProductsBy(
  db: Queries,
  organisationId: string,
  column: 'id' | 'looseSku',
  values: string[],
): Promise<ProductRow[]> {
  if (values.length === 0) return [];
  return db
    .selectFrom('products')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .where(column, 'in', values)
    .execute();
}

export async function insertProducts(trx: Transaction, rows: ProductRow[]): Promise<void> {
  await trx.insertInto('products').values(rows).execute();
}
