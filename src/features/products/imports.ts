// What an import needs: finding and writing many products in one transaction.
import type { Actor } from '../_core/auth/index.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { newId } from '../_core/ids.ts';
import { requireLockedProduct } from './access.ts';
import type { Galleries } from './assets/service.ts';
import { noteProduct } from './events.ts';
import { findProductsBy, insertProducts } from './imports-repository.ts';
import { looseSku } from './matching.ts';
import { type ProductRow, updateProduct } from './repository.ts';
import type { ProductFields } from './schemas.ts';
import { toColumns } from './service.ts';

/** Finds the products with these ids, and those whose SKUs equal these but for case or punctuation. */
export async function findImportedProducts(
  db: Queries,
  organisationId: string,
  { skus, ids }: { skus: string[]; ids: string[] },
): Promise<ProductRow[]> {
  const found = [
    ...(await findProductsBy(db, organisationId, 'looseSku', skus.map(looseSku))),
    ...(await findProductsBy(db, organisationId, 'id', ids)),
  ];
  return [...new Map(found.map((product) => [product.id, product])).values()];
}

/** Returns the new products' ids, in the same order. */
export async function insertImportedProducts(
  trx: Transaction,
  { organisationId }: Actor,
  products: ProductFields[],
): Promise<string[]> {
  const now = new Date();
  const rows = products.map((fields) => ({
    ...toColumns(fields),
    id: newId(),
    organisationId,
    createdAt: now,
    updatedAt: now,
  }));
  if (rows.length > 0) await insertProducts(trx, rows);
  for (const row of rows) noteProduct(trx, 'product.created', row);
  return rows.map(({ id }) => id);
}

/** Locks the product even if nothing changes, so that it cannot be deleted before `trx` commits. */
export async function updateImportedProduct(
  trx: Transaction,
  actor: Actor,
  galleries: Galleries,
  id: string,
  changes: Partial<ProductFields>,
): Promise<void> {
  const before = await requireLockedProduct(trx, actor, id);
  const changed = Object.keys(changes);
  if (changed.length === 0) return;
  const after = await updateProduct(trx, id, toColumns({ ...before, ...changes }));
  if (after.published !== before.published) await galleries.syncVisibility(trx, actor, after);
  noteProduct(trx, 'product.updated', after, changed);
}
