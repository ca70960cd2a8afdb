import { type AccessRule, type Actor, confinedFolder } from '../_core/auth/index.ts';
import type { Scope } from '../_core/auth/schemas.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId } from '../_core/ids.ts';
import { findProduct, lockProduct, type ProductRow } from './repository.ts';

// Products belong to the organisation: all its staff work on the same ones.

/** A product's images can lie in any bucket, so an app needs them all. */
function requireEveryBucket(actor: Actor): void {
  if (!isShopStaff(actor))
    throw new AppError('bucket_not_allowed', 'Products need an app that has every bucket.');
}

export function isShopStaff(actor: Actor): boolean {
  return !confinedFolder(actor) && !actor.grant?.bucketIds;
}

/** The access rule of the product routes. */
export function shopStaff(...scopes: Scope[]): AccessRule {
  return { role: 'staff', scopes, check: requireEveryBucket };
}

function requireSameOrganisation(actor: Actor, id: string, product: ProductRow | undefined): ProductRow {
  if (product?.organisationId !== actor.organisationId)
    throw new AppError('product_not_found', `There is no product with the id "${id}".`);
  return product;
}

export async function requireProduct(db: Queries, actor: Actor, id: string): Promise<ProductRow> {
  return requireSameOrganisation(actor, id, isId(id) ? await findProduct(db, id) : undefined);
}

/**
 * Locks a product. Every change to a product or its gallery starts here, so changes run one after
 * another.
 */
export async function requireLockedProduct(trx: Transaction, actor: Actor, id: string): Promise<ProductRow> {
  return requireSameOrganisation(actor, id, isId(id) ? await lockProduct(trx, id) : undefined);
}
