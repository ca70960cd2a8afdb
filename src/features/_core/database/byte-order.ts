// S3 lists keys in the order of their UTF-8 bytes. The indexes on keys are built on exactly these expressions.
import { type RawBuilder, SqliteAdapter, sql } from 'kysely';
import type { Queries } from './types.ts';

/** SQLite compares text by its bytes anyway. PostgreSQL would go by the database's language. */
export function inByteOrder(db: Queries, text: RawBuilder<unknown>): RawBuilder<string> {
  return db.getExecutor().adapter instanceof SqliteAdapter ? sql`${text}` : sql`(${text} collate "C")`;
}

/** An asset's S3 key: its own if it has one, and otherwise its path. */
export function assetKey(db: Queries): RawBuilder<string> {
  return inByteOrder(db, sql`coalesce(assets.object_key, assets.folder || assets.name)`);
}
