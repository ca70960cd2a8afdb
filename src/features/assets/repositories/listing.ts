import { sql } from 'kysely';
import type { Page } from '../../../shared/api/page.ts';
import { type Actor, confine, fileOwnerLimit } from '../../_core/auth/index.ts';
import type { Database, Queries } from '../../_core/database/index.ts';
import { isId } from '../../_core/ids.ts';
import { badCursor, pageSize } from '../../_core/input/paging.ts';
import { requireBucket } from '../buckets.ts';
import { parseFolder } from '../paths.ts';
import type { AssetQuery } from '../schemas.ts';
import { parseQueryTerms, tagTerm } from '../search-terms.ts';
import { type AssetRecord, findRecords } from './assets.ts';
import { badFilter, buildConditions, type Condition } from './filters.ts';
import { scanFolder } from './folder-windows.ts';
import { orderBy, type Selection, scanSqlite, searchSqlite, selectIds } from './listing-windows.ts';

const COLUMNS = new Map<string, Selection['column']>([
  ['date', 'id'],
  ['createdAt', 'id'],
  ['name', 'sortName'],
  ['size', 'size'],
]);
const MAX_QUERY = 400;
/** How many assets PostgreSQL reads in order, hoping to fill the page, before it turns to the index. */
const WINDOW = 4000;

function parseOrder({ sort, order }: AssetQuery): Pick<Selection, 'column' | 'isDescending'> {
  const column = COLUMNS.get((sort || 'date').replace(/^-/, ''));
  if (!column) throw badFilter('sort', 'name, size or date, with a minus before it for descending');
  if (order && order !== 'asc' && order !== 'desc') throw badFilter('order', 'asc or desc');
  return { column, isDescending: order ? order === 'desc' : !sort || sort.startsWith('-') };
}

/** Parses a cursor: an asset's id, followed by its name or size when the listing is sorted by that. */
function readCursor(cursor: string, column: Selection['column']): { id: string; value: string | number } {
  const [id = '', encoded] = cursor.split('.');
  const text = Buffer.from(encoded ?? '', 'base64url').toString();
  const fits =
    column === 'size'
      ? /^\d{1,15}$/.test(text)
      : !text.includes('\0') && (column === 'id') === (encoded === undefined);
  if (!isId(id) || !fits) throw badCursor();
  return { id, value: column === 'size' ? Number(text) : text };
}

/**
 * Searches on PostgreSQL. The GIN index returns all matches unordered, which is quick only for rare
 * words. So the first assets in order are tried first, because a common word fills the page from those.
 */
async function searchPostgres(db: Queries, selection: Selection, terms: string[]): Promise<string[]> {
  const { where, column, limit } = selection;
  const order = orderBy(selection);
  if (column === 'id') {
    const hasAll = sql.join(
      terms.map((term) => sql`strpos(' ' || search_terms || ' ', ${` ${term} `}) > 0`),
      sql` and `,
    );
    const first = sql`select assets.id, search_terms from assets where ${where} order by ${order} limit ${WINDOW}`;
    const ids = await selectIds(
      db,
      sql`select assets.id from (${first}) as assets where ${hasAll} order by ${order} limit ${limit}`,
    );
    if (ids.length === limit) return ids;
  }
  const matches = sql`array_to_tsvector(string_to_array(search_terms, ' ')) @@ ${terms.map((term) => `'${term}'`).join(' & ')}::tsquery`;
  const columns = sql`id, organisation_id, bucket_id, owner_id, folder, name, trashed_at, mime_type, created_at, sort_name, size`;
  return selectIds(
    db,
    sql`with found as materialized (select ${columns} from assets where ${matches}) select assets.id from found as assets where ${where} order by ${order} limit ${limit}`,
  );
}

export async function listRecords(
  { queries: db, dialect }: Database,
  actor: Actor,
  query: AssetQuery,
): Promise<Page<AssetRecord>> {
  const { q = '', tag, cursor } = query;
  if (q.length > MAX_QUERY) throw badFilter('q', `at most ${MAX_QUERY} characters`);
  const limit = pageSize(query);
  const { column, isDescending } = parseOrder(query);
  const conditions: Condition[] = await buildConditions(db, actor, query);
  const filters = sql.join([...conditions], sql` and `);
  const after = cursor ? readCursor(cursor, column) : undefined;
  const past = sql.raw(isDescending ? '<' : '>');
  if (after && column === 'id') conditions.push(sql<boolean>`assets.id ${past} ${after.id}`);
  else if (after)
    conditions.push(
      sql<boolean>`(${sql.ref(`assets.${column}`)}, assets.id) ${past} (${after.value}, ${after.id})`,
    );

  const words = parseQueryTerms(q);
  if (q.trim() && words.length === 0) return { items: [], nextCursor: null };
  const terms = [...new Set(tag ? [...words, tagTerm(tag.trim())] : words)];
  const selection = {
    where: sql.join(conditions, sql` and `),
    column,
    isDescending,
    afterId: after?.id,
    limit: limit + 1,
  };
  const isTrash = query.trashed === true;
  const isOneFolder = query.path !== undefined && !q && !query.recursive && !isTrash;
  const bucket =
    query.bucket || query.path !== undefined ? await requireBucket(db, actor, query.bucket) : undefined;
  const ownerId = fileOwnerLimit(actor, bucket?.id) ?? query.owner;
  const scope = { organisationId: actor.organisationId, ownerId, isTrash };
  let ids: string[];
  if (terms.length > 0)
    ids = await (dialect === 'sqlite' ? searchSqlite : searchPostgres)(db, selection, terms);
  else if (dialect === 'sqlite' && !isOneFolder) ids = await scanSqlite(db, selection, scope);
  else if (dialect === 'sqlite' && bucket) {
    const folder = { bucketId: bucket.id, path: confine(actor, parseFolder(query.path ?? '')) };
    ids = await scanFolder(db, { ...selection, where: filters }, folder, after);
  } else
    ids = await selectIds(
      db,
      sql`select assets.id from assets where ${selection.where} order by ${orderBy(selection)} limit ${selection.limit}`,
    );

  const found = new Map((await findRecords(db, ids.slice(0, limit))).map((record) => [record.id, record]));
  const items = ids.slice(0, limit).flatMap((id) => found.get(id) ?? []);
  const last = ids.length > limit ? items.at(-1) : undefined;
  return {
    items,
    nextCursor: last
      ? column === 'id'
        ? last.id
        : `${last.id}.${Buffer.from(String(last[column])).toString('base64url')}`
      : null,
  };
}
