import { cleanText } from '../../shared/lib/names.ts';
import { fold } from '../../shared/lib/text.ts';
import type { Queries } from '../_core/database/index.ts';
import { isId } from '../_core/ids.ts';
import { badCursor, pageSize } from '../_core/input/paging.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { countProducts, type Ordering, searchProducts } from './listing-repository.ts';
import type { ProductRow } from './repository.ts';
import type { ProductQuery, ProductSort } from './schemas.ts';

/** A cursor is the last row's id and, unless the list is in order of creation, the value it was sorted by. */
function encodeCursor(row: ProductRow, sort: ProductSort): string {
  if (sort === 'created') return row.id;
  const value = { name: row.searchText, sku: row.looseSku ?? '', updated: row.updatedAt.toISOString() }[sort];
  return `${row.id}.${Buffer.from(value).toString('base64url')}`;
}

function decodeCursor(cursor: string, sort: ProductSort): Ordering['after'] {
  const [id = '', encoded] = cursor.split('.');
  const value = Buffer.from(encoded ?? '', 'base64url').toString();
  if (!isId(id) || (encoded === undefined) !== (sort === 'created') || value.includes('\0'))
    throw badCursor();
  if (sort !== 'updated') return { id, value };
  if (!/^2\d{3}-/.test(value) || Number.isNaN(Date.parse(value))) throw badCursor();
  return { id, value: new Date(value) };
}

/** `q` finds products whose name or SKU holds each of its words. */
export async function listProducts(
  db: Queries,
  organisationId: string,
  query: ProductQuery,
): Promise<{ items: ProductRow[]; nextCursor: string | null; total: number }> {
  const {
    cursor,
    filter,
    sort = 'created',
    order = sort === 'name' || sort === 'sku' ? 'asc' : 'desc',
  } = query;
  const words = fold(query.q ?? '')
    .split(/\s+/)
    .map(cleanText)
    .filter(Boolean);
  const criteria = {
    organisationId,
    words: [...new Set(words)],
    filter,
    sku: query.sku && cleanText(query.sku),
  };
  const limit = pageSize(query);
  const after = cursor ? decodeCursor(cursor, sort) : undefined;
  await yieldIfBusy();
  const rows = await searchProducts(db, criteria, limit + 1, { sort, order, after });
  const last = rows.length > limit ? rows[limit - 1] : undefined;
  await yieldIfBusy();
  return {
    items: rows.slice(0, limit),
    nextCursor: last ? encodeCursor(last, sort) : null,
    total: last || after ? await countProducts(db, criteria) : rows.length,
  };
}
