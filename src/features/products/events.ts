import { note, type Transaction } from '../_core/database/index.ts';
import { type ImageRow, listImages } from './assets/repository.ts';
import type { ProductRow } from './repository.ts';

/** Records a change for the audit log and for webhooks. `changed` names the fields of an update. */
export function noteProduct(
  trx: Transaction,
  action: 'product.created' | 'product.updated' | 'product.deleted',
  { organisationId, id, name, sku, published }: ProductRow,
  changed?: string[],
): void {
  const details = { name, sku, published, ...(changed && { changed }) };
  note(trx, { organisationId, action, targetId: id, target: name, details });
}

/** Records an update if the gallery is no longer as it was `before`. */
export async function noteGalleryChange(
  trx: Transaction,
  product: ProductRow,
  before: ImageRow[],
): Promise<void> {
  if (!Bun.deepEquals(before, await listImages(trx, [product.id])))
    noteProduct(trx, 'product.updated', product, ['images']);
}
