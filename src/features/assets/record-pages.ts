import type { Queries } from '../_core/database/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import { type AssetRecord, findRecords } from './repositories/assets.ts';

const PAGE = 100;

/** Reads many assets a page at a time. Outside a transaction, other requests run between the pages. */
export async function* readRecordPages(db: Queries, ids: string[]): AsyncGenerator<AssetRecord[]> {
  for (let start = 0; start < ids.length; start += PAGE) {
    if (start > 0 && !db.isTransaction) await yieldIfBusy();
    yield await findRecords(db, ids.slice(start, start + PAGE));
  }
}
