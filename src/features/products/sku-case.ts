import type { Queries } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { looseSku } from './matching.ts';
import { findByLooseSkus } from './repository.ts';

/** Two SKUs differ only by case if they have the same key. */
export function skuCaseKey(sku: string): string {
  return sku.toLowerCase();
}

/**
 * Refuses a new SKU that differs from a stored one only by case, because a file name could not tell the
 * two apart. A SKU that is already stored passes, and a product may change the case of its own.
 */
export async function requireDistinctSku(
  db: Queries,
  organisationId: string,
  sku: string,
  productId?: string,
): Promise<void> {
  const similar = await findByLooseSkus(db, organisationId, [looseSku(sku)]);
  if (similar.some((other) => other.sku === sku)) return;
  const twin = similar.find(
    (other) => other.id !== productId && skuCaseKey(other.sku ?? '') === skuCaseKey(sku),
  );
  if (twin)
    throw new AppError(
      'sku_taken',
      `The SKU "${sku}" differs only by case from "${twin.sku}", which belongs to "${twin.name}".`,
      { details: { field: 'sku' } },
    );
}
