import { sql } from 'kysely';
import type { Queries } from '../_core/database/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { Usage } from './schemas.ts';

const PAGE = 1000;
const TOTAL_SIZE = sql<number>`coalesce(sum(size), 0)`;

async function measureFiles(
  db: Queries,
  organisationId: string,
): Promise<Pick<Usage, 'files' | 'fileBytes'>> {
  const all = db.selectFrom('assets').where('organisationId', '=', organisationId);
  const totals = { files: 0, fileBytes: 0 };
  for (let rest = all; ; ) {
    await yieldIfBusy();
    const last = await rest.select('id').orderBy('id').limit(1).offset(PAGE).executeTakeFirst();
    const page = await (last ? rest.where('id', '<=', last.id) : rest)
      .select((row) => [row.fn.countAll<number>().as('files'), TOTAL_SIZE.as('bytes')])
      .executeTakeFirstOrThrow();
    totals.files += page.files;
    totals.fileBytes += page.bytes;
    if (!last) return totals;
    rest = all.where('id', '>', last.id);
  }
}

async function measureBlobs(
  db: Queries,
  organisationId: string,
): Promise<Pick<Usage, 'distinctBytes' | 'storedBytes'>> {
  const all = db.selectFrom('blobs').where('organisationId', '=', organisationId);
  const isOriginal = sql`exists (select 1 from assets where assets.blob_id = blobs.id)`;
  const totals = { distinctBytes: 0, storedBytes: 0 };
  for (let rest = all; ; ) {
    await yieldIfBusy();
    const last = await rest.select('sha256').orderBy('sha256').limit(1).offset(PAGE).executeTakeFirst();
    const page = await (last ? rest.where('sha256', '<=', last.sha256) : rest)
      .select([
        sql<number>`coalesce(sum(size) filter (where ${isOriginal}), 0)`.as('originals'),
        TOTAL_SIZE.as('bytes'),
      ])
      .executeTakeFirstOrThrow();
    totals.distinctBytes += page.originals;
    totals.storedBytes += page.bytes;
    if (!last) return totals;
    rest = all.where('sha256', '>', last.sha256);
  }
}

/** Adds up a page at a time, so that other requests go on meanwhile. */
export async function measureUsage(db: Queries, organisationId: string): Promise<Usage> {
  return {
    day: new Date().toISOString().slice(0, 10),
    ...(await measureFiles(db, organisationId)),
    ...(await measureBlobs(db, organisationId)),
  };
}
