import { type RawBuilder, type SelectQueryBuilder, sql } from 'kysely';
import type { Queries, Tables } from '../_core/database/index.ts';
import type { ProductRow } from './repository.ts';
import type { ProductFilter, ProductSort } from './schemas.ts';

export interface Criteria {
  organisationId: string;
  words?: string[];
  sku?: string;
  filter?: ProductFilter;
}

export interface Ordering {
  sort: ProductSort;
  order: 'asc' | 'desc';
  /** The last row of the previous page. `value` is what it was sorted by. */
  after?: { id: string; value: string | Date };
}

/** A photo whose longer side has fewer pixels looks blurred on a shop's product page. */
const SMALL_PHOTO_PIXELS = 800;

const IMAGES = sql`select 1 from product_images where product_id = products.id`;

const FILTERS: Record<ProductFilter, RawBuilder<boolean>> = {
  draft: sql`not published`,
  published: sql`published`,
  no_photos: sql`not exists (${IMAGES})`,
  no_alt: sql`exists (${IMAGES} and alt = '')`,
  // The `md` variant is never enlarged, so it is small only if the photo is.
  small_photo: sql`exists (${IMAGES} and exists (
    select 1 from assets join variants on variants.source_id = assets.blob_id and variants.recipe = 'md'
    where assets.id = product_images.asset_id
      and variants.width < ${SMALL_PHOTO_PIXELS} and variants.height < ${SMALL_PHOTO_PIXELS}))`,
};

const SORTED_BY = { name: sql`search_text`, sku: sql`coalesce(loose_sku, '')`, updated: sql`updated_at` };

function matching(
  db: Queries,
  { organisationId, words = [], sku, filter }: Criteria,
): SelectQueryBuilder<Tables, 'products', object> {
  let query = db.selectFrom('products').where('organisationId', '=', organisationId);
  for (const word of words)
    query = query.where(sql<boolean>`search_text like ${`%${word.replace(/[!%_]/g, '!$&')}%`} escape '!'`);
  if (sku !== undefined) query = query.where('sku', '=', sku);
  return filter ? query.where(FILTERS[filter]) : query;
}

export function searchProducts(
  db: Queries,
  criteria: Criteria,
  limit: number,
  { sort, order, after }: Ordering = { sort: 'created', order: 'desc' },
): Promise<ProductRow[]> {
  const beyond = order === 'asc' ? '>' : '<';
  let query = matching(db, criteria).selectAll();
  if (sort === 'created') {
    if (after) query = query.where('id', beyond, after.id);
  } else {
    const column = SORTED_BY[sort];
    if (after)
      query = query.where(sql<boolean>`(${column}, id) ${sql.raw(beyond)} (${after.value}, ${after.id})`);
    query = query.orderBy(column, order);
  }
  return query.orderBy('id', order).limit(limit).execute();
}

export async function countProducts(db: Queries, criteria: Criteria): Promise<number> {
  const { total } = await matching(db, criteria)
    .select(({ fn }) => fn.countAll().as('total'))
    .executeTakeFirstOrThrow();
  return Number(total);
}
