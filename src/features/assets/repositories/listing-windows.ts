// On SQLite one query holds up the whole process. A listing that no index has in order, such as a
// search sorted by name, therefore reads its candidates a window at a time and keeps the best so far.
import { type RawBuilder, sql } from 'kysely';
import type { Queries } from '../../_core/database/index.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';

export interface Selection {
  where: RawBuilder<unknown>;
  column: 'id' | 'sortName' | 'size';
  isDescending: boolean;
  /** The id of the last asset on the previous page. */
  afterId: string | undefined;
  limit: number;
}

/** An index that yields candidates in the order of their ids. */
interface Candidates {
  /** The FROM clause that reads only the index. */
  index: RawBuilder<unknown>;
  /** The FROM clause that joins the index to `assets`. */
  joined: RawBuilder<unknown>;
  key: RawBuilder<unknown>;
  condition: RawBuilder<unknown>;
  /**
   * Returns the index key of an asset. If the asset was deleted, returns the key of the next one in the
   * listing.
   */
  keyAt(id: string): RawBuilder<unknown>;
}

/** The smallest part of the library that contains every result. It decides which index is scanned. */
export interface Scope {
  organisationId: string;
  ownerId: string | undefined;
  isTrash: boolean;
}

const WINDOW = 2000;

export function orderBy({ column, isDescending }: Selection): RawBuilder<unknown> {
  const direction = sql.raw(isDescending ? 'desc' : 'asc');
  return column === 'id'
    ? sql`assets.id ${direction}`
    : sql`${sql.ref(`assets.${column}`)} ${direction}, assets.id ${direction}`;
}

export async function selectIds(db: Queries, query: RawBuilder<unknown>): Promise<string[]> {
  return (await query.$castTo<{ id: string }>().execute(db)).rows.map((row) => row.id);
}

async function readInWindows(db: Queries, selection: Selection, candidates: Candidates): Promise<string[]> {
  const { where, column, isDescending, afterId, limit } = selection;
  const { index, joined, key, condition } = candidates;
  const [from, before, direction] = isDescending ? [sql`<=`, sql`>`, sql`desc`] : [sql`>=`, sql`<`, sql`asc`];
  const isByDate = column === 'id';
  const order = isByDate ? sql`${key} ${direction}` : orderBy(selection);
  let best: string[] = [];
  let start = isByDate && afterId ? sql`and ${key} ${from} ${candidates.keyAt(afterId)}` : sql``;
  for (;;) {
    const { rows } = await sql<{ next: string | number }>`select ${key} as next from ${index}
      where ${condition} ${start} order by ${key} ${direction} limit 1 offset ${sql.lit(WINDOW)}`.execute(db);
    const next = rows[0]?.next;
    const end = next === undefined ? sql`` : sql`and ${key} ${before} ${next}`;
    const found = await selectIds(
      db,
      sql`select assets.id from ${joined} where ${condition} ${start} ${end} and ${where} order by ${order} limit ${limit}`,
    );
    const both = [...best, ...found];
    best =
      isByDate || best.length === 0 || found.length === 0
        ? both.slice(0, limit)
        : await selectIds(
            db,
            sql`select assets.id from assets where assets.id in (${sql.join(both)}) order by ${order} limit ${limit}`,
          );
    if (next === undefined || (isByDate && best.length === limit)) return best;
    start = sql`and ${key} ${from} ${next}`;
    await yieldIfBusy();
  }
}

/** FTS5 yields matches in the order of their rows, which is that of the assets' ids, and so can stop at a full page. */
export function searchSqlite(db: Queries, selection: Selection, terms: string[]): Promise<string[]> {
  const [sign, direction] = selection.isDescending ? [sql`<=`, sql`desc`] : [sql`>=`, sql`asc`];
  return readInWindows(db, selection, {
    index: sql`asset_search`,
    joined: sql`asset_search
      cross join asset_search_rows on asset_search_rows.number = asset_search.rowid
      cross join assets on assets.id = asset_search_rows.asset_id`,
    key: sql`asset_search.rowid`,
    condition: sql`asset_search match ${terms.map((term) => `"${term}"`).join(' ')}`,
    keyAt: (id) =>
      sql`(select number from asset_search_rows where asset_id ${sign} ${id} order by asset_id ${direction} limit 1)`,
  });
}

/** Finds a page of a listing that covers several folders and has no search words. */
export function scanSqlite(db: Queries, selection: Selection, scope: Scope): Promise<string[]> {
  const inOrganisation = sql`assets.organisation_id = ${scope.organisationId}`;
  const [name, condition] = scope.isTrash
    ? ['assets_trash', sql`${inOrganisation} and assets.trashed_at is not null`]
    : scope.ownerId
      ? ['assets_owner', sql`assets.owner_id = ${scope.ownerId}`]
      : ['assets_organisation', inOrganisation];
  const index = sql`assets indexed by ${sql.id(name)}`;
  return readInWindows(db, selection, {
    index,
    joined: index,
    key: sql`assets.id`,
    condition,
    keyAt: (id) => sql`${id}`,
  });
}
