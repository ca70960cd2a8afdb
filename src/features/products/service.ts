import { fold } from '../../shared/lib/text.ts';
import { type Actor, type Leaver, requireScopes } from '../_core/auth/index.ts';
import { isUniqueViolation, lockOrganisation, type Queries } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId, newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { Viewer } from '../assets/index.ts';
import type { BulkResult } from '../library/schemas.ts';
import { requireLockedProduct, requireProduct } from './access.ts';
import type { Galleries } from './assets/service.ts';
import { noteProduct } from './events.ts';
import { listProducts } from './listing.ts';
import { searchProducts } from './listing-repository.ts';
import { looseSku } from './matching.ts';
import { matchPhotos } from './photo-matcher.ts';
import type { ProductRow } from './repository.ts';
import * as repository from './repository.ts';
import type {
  PhotoMatch,
  Product,
  ProductAction,
  ProductFields,
  ProductPage,
  ProductQuery,
} from './schemas.ts';
import { requireDistinctSku } from './sku-case.ts';

const MAX_SKU_LENGTH = 100;
const FIELDS = ['name', 'sku', 'description', 'published'] as const;

export interface SkuRule {
  /** Refuses a SKU that differs from another product's only by case. */
  distinctSku?: boolean;
}

export function toColumns(
  fields: ProductFields,
): Omit<ProductRow, 'id' | 'organisationId' | 'createdAt' | 'updatedAt'> {
  const name = parseLine('name', fields.name, { max: 255 });
  const sku = parseLine('sku', fields.sku ?? '', { min: 0, max: MAX_SKU_LENGTH }) || null;
  const description = (fields.description ?? '').toWellFormed();
  return {
    name,
    sku,
    looseSku: sku && looseSku(sku),
    description,
    searchText: fold(`${name} ${sku ?? ''}`),
    published: fields.published ?? false,
  };
}

function rethrowSkuConflict(sku: string | null): (error: unknown) => never {
  return (error) => {
    if (!isUniqueViolation(error)) throw error;
    throw new AppError('sku_taken', `Another product has the SKU "${sku}".`, {
      details: { field: 'sku' },
    });
  };
}

export class Products {
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database'>,
    private readonly galleries: Galleries,
  ) {
    this.db = core.database.queries;
  }

  async list(actor: Actor, query: ProductQuery): Promise<ProductPage> {
    const page = await listProducts(this.db, actor.organisationId, query);
    return { ...page, items: await this.present(actor, page.items) };
  }

  async get(actor: Actor, id: string): Promise<Product> {
    return this.presentOne(actor, await requireProduct(this.db, actor, id));
  }

  /** Gets a product for its public page. An unpublished product is reported as not found. */
  async getPublished(id: string): Promise<{ product: Product; shopName: string }> {
    const product = isId(id) ? await repository.findProduct(this.db, id) : undefined;
    if (!product?.published)
      throw new AppError('product_not_found', 'This product does not exist, or is no longer on show.');
    return {
      product: await this.presentOne('public', product),
      shopName: await repository.findShopName(this.db, product.organisationId),
    };
  }

  async create(actor: Actor, fields: ProductFields, { distinctSku }: SkuRule = {}): Promise<Product> {
    const now = new Date();
    const row = {
      ...toColumns(fields),
      id: newId(),
      organisationId: actor.organisationId,
      createdAt: now,
      updatedAt: now,
    };
    await this.core.database.transact(async (trx) => {
      if (distinctSku && row.sku) {
        await lockOrganisation(trx, row.organisationId);
        await requireDistinctSku(trx, row.organisationId, row.sku);
      }
      await repository.insertProduct(trx, row).catch(rethrowSkuConflict(row.sku));
      noteProduct(trx, 'product.created', row);
    }, actor);
    return this.presentOne(actor, row);
  }

  async update(actor: Actor, id: string, changes: Partial<ProductFields>, rule?: SkuRule): Promise<Product> {
    return this.presentOne(actor, await this.change(actor, id, changes, rule));
  }

  delete(actor: Actor, id: string): Promise<void> {
    return this.galleries.transact(async (trx) => {
      const product = await requireLockedProduct(trx, actor, id);
      await this.galleries.empty(trx, actor, product);
      await repository.deleteProduct(trx, id);
      noteProduct(trx, 'product.deleted', product);
    }, actor);
  }

  /** Acts on each product in its own transaction, so that one refusal does not stop the others. */
  async bulk(actor: Actor, action: ProductAction, ids: string[]): Promise<BulkResult> {
    requireScopes(actor, [action === 'delete' ? 'delete' : 'write']);
    const result: BulkResult = { done: [], failed: [] };
    for (const id of new Set(ids)) {
      try {
        if (action === 'delete') await this.delete(actor, id);
        else await this.change(actor, id, { published: action === 'publish' });
        result.done.push(id);
      } catch (error) {
        if (!(error instanceof AppError)) throw error;
        result.failed.push({ id, code: error.code, detail: error.message });
      }
    }
    return result;
  }

  matchPhotos(actor: Actor, filenames: string[]): Promise<PhotoMatch[]> {
    return matchPhotos(this.db, actor.organisationId, filenames);
  }

  /** Products belong to the organisation, so they are deleted only when the whole organisation is removed. */
  async removeOwned(leaver: Leaver): Promise<void> {
    if (leaver.heirId) return;
    const all = (): Promise<ProductRow[]> =>
      searchProducts(this.db, { organisationId: leaver.organisationId }, 1);
    for (let [next] = await all(); next; [next] = await all()) {
      await yieldIfBusy();
      await this.delete(leaver, next.id);
    }
  }

  private change(
    actor: Actor,
    id: string,
    changes: Partial<ProductFields>,
    { distinctSku }: SkuRule = {},
  ): Promise<ProductRow> {
    return this.galleries.transact(async (trx) => {
      const checksSku = distinctSku && changes.sku;
      if (checksSku) await lockOrganisation(trx, actor.organisationId);
      const before = await requireLockedProduct(trx, actor, id);
      const columns = toColumns({ ...before, ...changes });
      if (checksSku && columns.sku) await requireDistinctSku(trx, actor.organisationId, columns.sku, id);
      const after = await repository.updateProduct(trx, id, columns).catch(rethrowSkuConflict(columns.sku));
      if (after.published !== before.published) await this.galleries.syncVisibility(trx, actor, after);
      const changed = FIELDS.filter((field) => before[field] !== after[field]);
      if (changed.length > 0) noteProduct(trx, 'product.updated', after, changed);
      return after;
    }, actor);
  }

  private async presentOne(viewer: Viewer, row: ProductRow): Promise<Product> {
    return (await this.present(viewer, [row]))[0] as Product;
  }

  private async present(viewer: Viewer, rows: ProductRow[]): Promise<Product[]> {
    const images = await this.galleries.listImages(viewer, rows);
    return rows.map(({ id, name, sku, description, published, createdAt, updatedAt }) => ({
      id,
      name,
      sku,
      description,
      published,
      url: `${this.core.config.appUrl}/p/${id}`,
      images: images.get(id) ?? [],
      createdAt: createdAt.toISOString(),
      updatedAt: updatedAt.toISOString(),
    }));
  }
}
