// The trash has an index only by id. Reading it in windows bounds each query, however few files match.
import type { SelectQueryBuilder } from 'kysely';
import type { Queries, Tables, Transaction } from '../../_core/database/index.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import type { AssetRow } from './assets.ts';
import type { Condition } from './filters.ts';

export interface TrashPage {
  assets: AssetRow[];
  /** The id after which the next page begins. Unset on the last page. */
  next: string | undefined;
}

interface Window {
  rows: SelectQueryBuilder<Tables, 'assets', object>;
  next: string | undefined;
}

const WINDOW = 1000;
const PAGE = 50;

async function readWindow(db: Queries, organisationId: string, after: string | undefined): Promise<Window> {
  const trash = db
    .selectFrom('assets')
    .where('organisationId', '=', organisationId)
    .where('trashedAt', 'is not', null);
  const rest = after ? trash.where('id', '>', after) : trash;
  const last = await rest
    .select('id')
    .orderBy('id')
    .limit(1)
    .offset(WINDOW - 1)
    .executeTakeFirst();
  return { rows: last ? rest.where('id', '<=', last.id) : rest, next: last?.id };
}

/**
 * Locks the next page of trashed files that meet the condition. A page may be empty without being the
 * last.
 */
export async function lockTrashPage(
  trx: Transaction,
  organisationId: string,
  condition: Condition,
  after: string | undefined,
): Promise<TrashPage> {
  const { rows, next } = await readWindow(trx, organisationId, after);
  const assets = await rows.selectAll().where(condition).orderBy('id').limit(PAGE).forUpdate().execute();
  return { assets, next: assets[PAGE - 1]?.id ?? next };
}

/** Returns the latest time at which a file that meets the condition was trashed. */
export async function lastTrashedAt(
  db: Queries,
  organisationId: string,
  condition: Condition,
): Promise<Date | null> {
  let latest: Date | null = null;
  let after: string | undefined;
  do {
    await yieldIfBusy();
    const { rows, next } = await readWindow(db, organisationId, after);
    const found = await rows
      .select('trashedAt')
      .where(condition)
      .orderBy('trashedAt', 'desc')
      .limit(1)
      .executeTakeFirst();
    if (found?.trashedAt && (!latest || found.trashedAt > latest)) latest = found.trashedAt;
    after = next;
  } while (after);
  return latest;
}
