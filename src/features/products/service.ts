import type { Page } from '../../shared/api/page.ts';
import { cleanText } from '../../shared/lib/names.ts';
import { fold } from '../../shared/lib/text.ts';
import type { Actor, Leaver } from '../_core/auth/index.ts';
import { isUniqueViolation, type Queries } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId, newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/input/paging.ts';
import { parseLine } from '../_core/input/text-fields.ts';
import { mapWithPauses, yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { Viewer } from '../assets/index.ts';
import { requireLockedProduct, requireProduct } from './access.ts';
import type { Galleries } from './assets/service.ts';
import { compareNumbers, listSkuCandidates, looseSku, matchProducts, sortKey } from './matching.ts';
import type { ProductRow } from './repository.ts';
import * as repository from './repository.ts';
import type { PhotoMatch, Product, ProductFields } from './schemas.ts';

const MAX_SKU_LENGTH = 100;
const natural = new Intl.Collator('en', { numeric: true });

function toColumns(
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

  /** `q` finds products whose name or SKU holds each of its words. */
  async list(actor: Actor, request: PageRequest & { q?: string }): Promise<Page<Product>> {
    const words = fold(request.q ?? '')
      .split(/\s+/)
      .map(cleanText)
      .filter(Boolean);
    const page = await pageById(request, (limit, below) =>
      repository.searchProducts(this.db, actor.organisationId, [...new Set(words)], limit, below),
    );
    return { ...page, items: await this.present(actor, page.items) };
  }

  async get(actor: Actor, id: string): Promise<Product> {
    return this.presentOne(actor, await requireProduct(this.db, actor, id));
  }

  /** Gets a product for its public page. An unpublished product is reported as not found. */
  async getPublished(id: string): Promise<Product> {
    const product = isId(id) ? await repository.findProduct(this.db, id) : undefined;
    if (!product?.published)
      throw new AppError('product_not_found', 'This product does not exist, or is no longer on show.');
    return this.presentOne('public', product);
  }

  async create(actor: Actor, fields: ProductFields): Promise<Product> {
    const now = new Date();
    const row = {
      ...toColumns(fields),
      id: newId(),
      organisationId: actor.organisationId,
      createdAt: now,
      updatedAt: now,
    };
    await repository.insertProduct(this.db, row).catch(rethrowSkuConflict(row.sku));
    return this.presentOne(actor, row);
  }

  async update(actor: Actor, id: string, changes: Partial<ProductFields>): Promise<Product> {
    const updated = await this.galleries.transact(async (trx) => {
      const before = await requireLockedProduct(trx, actor, id);
      const columns = toColumns({ ...before, ...changes });
      const after = await repository.updateProduct(trx, id, columns).catch(rethrowSkuConflict(columns.sku));
      if (after.published !== before.published) await this.galleries.syncVisibility(trx, actor, after);
      return after;
    }, actor);
    return this.presentOne(actor, updated);
  }

  delete(actor: Actor, id: string): Promise<void> {
    return this.galleries.transact(async (trx) => {
      await this.galleries.empty(trx, actor, await requireLockedProduct(trx, actor, id));
      await repository.deleteProduct(trx, id);
    }, actor);
  }

  /** Says which product each photo belongs to, in the order in which they should be added. Changes nothing. */
  async matchPhotos(actor: Actor, filenames: string[]): Promise<PhotoMatch[]> {
    const photos = await mapWithPauses(filenames, (filename, index) => ({
      filename,
      index,
      candidates: listSkuCandidates(filename),
    }));
    const skus = new Set(photos.flatMap(({ candidates }) => candidates.map(({ loose }) => loose)));
    const known = Map.groupBy(
      await repository.findByLooseSkus(this.db, actor.organisationId, [...skus]),
      (product) => product.looseSku,
    );
    const matches = await mapWithPauses(photos, (photo) => {
      const { products, numbers } = matchProducts(photo.candidates, known);
      return {
        ...photo,
        products,
        numbers,
        skuKey: sortKey(products[0]?.sku ?? ''),
        nameKey: sortKey(photo.filename),
      };
    });
    return matches
      .sort(
        (a, b) =>
          natural.compare(a.skuKey, b.skuKey) ||
          compareNumbers(a.numbers, b.numbers) ||
          natural.compare(a.nameKey, b.nameKey),
      )
      .map(({ index, filename, products }) => ({
        index,
        filename,
        status: products.length === 0 ? 'unmatched' : products.length === 1 ? 'matched' : 'ambiguous',
        products: products.map(({ id, name, sku }) => ({ id, name, sku })),
      }));
  }

  /** Products belong to the organisation, so they are deleted only when the whole organisation is removed. */
  async removeOwned(leaver: Leaver): Promise<void> {
    if (leaver.heirId) return;
    const all = (): Promise<ProductRow[]> =>
      repository.searchProducts(this.db, leaver.organisationId, [], 1, undefined);
    for (let [next] = await all(); next; [next] = await all()) {
      await yieldIfBusy();
      await this.delete(leaver, next.id);
    }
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
