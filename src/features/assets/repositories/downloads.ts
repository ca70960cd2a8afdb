import { SqliteAdapter, sql } from 'kysely';
import type { Queries } from '../../_core/database/index.ts';
import type { DownloadCount } from '../../delivery/index.ts';

/** Adds to assets' download counts. This is not an edit, so it records no event and leaves `updatedAt` alone. */
export async function addDownloads(db: Queries, counts: DownloadCount[]): Promise<void> {
  const json = JSON.stringify(counts.map(({ id, count, at }) => ({ id, count, at: new Date(at) })));
  const isSqlite = db.getExecutor().adapter instanceof SqliteAdapter;
  const rows = isSqlite
    ? sql`select value ->> 'id' as id, value ->> 'count' as count, value ->> 'at' as at from json_each(${json})`
    : // In the order of the ids, as every other transaction locks assets.
      sql`select id, count, at from json_to_recordset(${json}) as given(id uuid, count bigint, at timestamptz)
          join assets using (id) order by id for no key update of assets`;
  await sql`
    update assets set downloads = downloads + counted.count, last_accessed_at = counted.at
    from (${rows}) as counted where assets.id = counted.id`.execute(db);
}
