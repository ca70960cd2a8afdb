// Triggers add a row to `cache_invalidations` for every change that can alter what a file URL returns. The row
// commits together with the change, whichever process or query made it. This file reads those rows.
import { Database as Sqlite, type Statement } from 'bun:sqlite';
import { sql } from 'kysely';
import type { Queries } from './types.ts';

/** The ids of the assets, blobs and organisations that changed, or `all` if some changes may have been missed. */
export type ChangedIds = string[] | 'all';

export interface InvalidationLog {
  /** Returns what was committed since the previous call. Calls must not overlap. */
  read(): ChangedIds | Promise<ChangedIds>;
  deleteOldRows(): Promise<void>;
  close(): void;
}

/** SQLite has one writer, so rows are committed in the order of their positions. */
export class SqliteInvalidationLog implements InvalidationLog {
  /** A connection of its own, because the shared one may be inside a transaction. */
  private sqlite: Sqlite | undefined;
  private selectAfter: Statement<{ position: number; id: string }, [number]> | undefined;
  private position = 0;

  constructor(private readonly path: string) {}

  read(): ChangedIds {
    if (!this.selectAfter) return this.start();
    const rows = this.selectAfter.all(this.position);
    const next = this.position + 1;
    this.position = rows.at(-1)?.position ?? this.position;
    return rows[0] && rows[0].position !== next ? 'all' : rows.map((row) => row.id);
  }

  /** A trigger does this, and keeps the newest 50,000. */
  async deleteOldRows(): Promise<void> {}

  close(): void {
    this.sqlite?.close();
  }

  private start(): ChangedIds {
    this.sqlite ??= new Sqlite(this.path, { readonly: true });
    const newest = this.sqlite.query<{ position: number | null }, []>(
      'select max(position) as position from cache_invalidations',
    );
    this.position = newest.get()?.position ?? 0;
    this.selectAfter = this.sqlite.query(
      'select position, id from cache_invalidations where position > ? order by position',
    );
    return 'all';
  }
}

interface PostgresReading {
  /** `xmin:xmax:running,running`. It saw no transaction that was running, and none from `xmax` on. */
  snapshot: string;
  serverStart: string;
  ids: string[];
}

const MAX_IDS_PER_READ = 50_000;
/** Rows are kept for an hour. A reader that has paused for this long takes it that it has missed some. */
const MAX_PAUSE_MS = 10 * 60_000;

/**
 * Transactions on PostgreSQL commit in any order, so no position says how far a reader has come. Each row has
 * its transaction's id instead, and a read selects the transactions that the previous read could not see.
 * That takes no session state, so it works through PgBouncer, where LISTEN does not.
 */
export class PostgresInvalidationLog implements InvalidationLog {
  private previous: { xmax: number; running: string; serverStart: string; readAt: number } | undefined;

  constructor(private readonly db: Queries) {}

  async read(): Promise<ChangedIds> {
    const { previous } = this;
    const readAt = Date.now();
    const { rows } = await sql<PostgresReading>`
      select txid_current_snapshot()::text as snapshot,
        extract(epoch from pg_postmaster_start_time())::text as server_start,
        array(
          select id::text from cache_invalidations
          where transaction_id >= ${previous?.xmax ?? null} and transaction_id < txid_snapshot_xmax(txid_current_snapshot())
            or transaction_id = any(${`{${previous?.running ?? ''}}`}::bigint[])
          limit ${MAX_IDS_PER_READ}) as ids`.execute(this.db);
    const { snapshot, serverStart, ids } = rows[0] as PostgresReading;
    const [, xmax, running = ''] = snapshot.split(':');
    this.previous = { xmax: Number(xmax), running, serverStart, readAt };
    // After a failover, the new server may lack the last transactions of the old one.
    const isContinuous = previous?.serverStart === serverStart && Date.now() - previous.readAt < MAX_PAUSE_MS;
    return isContinuous && ids.length < MAX_IDS_PER_READ ? ids : 'all';
  }

  async deleteOldRows(): Promise<void> {
    await sql`delete from cache_invalidations where created_at < now() - interval '1 hour'`.execute(this.db);
  }

  close(): void {}
}
