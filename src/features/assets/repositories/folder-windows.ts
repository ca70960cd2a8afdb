import { type RawBuilder, sql } from 'kysely';
import type { Queries } from '../../_core/database/index.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import { orderBy, type Selection, selectIds } from './listing-windows.ts';

/** A place in a listing: an asset's id, and its value in the sort column. */
interface Position {
  id: string;
  value: string | number;
}

const WINDOW = 2000;
const INDEXES = { id: 'assets_by_date', sortName: 'assets_by_name', size: 'assets_by_size' };

/**
 * Lists one folder on SQLite. It follows the index of the sort order a window at a time, so that a
 * filter which few files pass does not read a large folder in one query.
 */
export async function scanFolder(
  db: Queries,
  selection: Selection,
  folder: { bucketId: string; path: string },
  after: Position | undefined,
): Promise<string[]> {
  const { where, column, isDescending, limit } = selection;
  const [past, upTo] = isDescending ? [sql`<`, sql`>=`] : [sql`>`, sql`<=`];
  const sortColumn = sql.ref(`assets.${column}`);
  const bound = (operator: RawBuilder<unknown>, at: Position | undefined): RawBuilder<unknown> => {
    if (!at) return sql``;
    return column === 'id'
      ? sql`and assets.id ${operator} ${at.id}`
      : sql`and (${sortColumn}, assets.id) ${operator} (${at.value}, ${at.id})`;
  };
  const files = sql`assets indexed by ${sql.id(INDEXES[column])}
    where assets.bucket_id = ${folder.bucketId} and assets.folder = ${folder.path} and assets.trashed_at is null`;
  const ids: string[] = [];
  for (let start = after; ; await yieldIfBusy()) {
    const rest = sql`${files} ${bound(past, start)}`;
    const { rows } = await sql<Position>`select assets.id, ${sortColumn} as value from ${rest}
      order by ${orderBy(selection)} limit 1 offset ${sql.lit(WINDOW)}`.execute(db);
    const [end] = rows;
    const matches = sql`select assets.id from ${rest} ${bound(upTo, end)} and ${where}
      order by ${orderBy(selection)} limit ${limit - ids.length}`;
    ids.push(...(await selectIds(db, matches)));
    if (!end || ids.length === limit) return ids;
    start = end;
  }
}
