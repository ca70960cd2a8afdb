import { yieldIfBusy } from '../jobs/pacing.ts';
import type { LedgerDeps } from './deps.ts';
import * as deletions from './repositories/deletions.ts';
import { listBlobUsage, release } from './repositories/references.ts';

export interface SweepOptions {
  /** How long a writer may be silent. 0 gives up every unfinished write and upload. */
  graceSeconds: number;
  /** Also go through every blob, and through keys that a presigned URL may have written again. */
  thorough: boolean;
  /** Only count. */
  dryRun: boolean;
}

export type SweepCounts = Partial<
  Record<
    'staleWrites' | 'expiredUploads' | 'expiredFiles' | 'oldVersions' | 'unusedBlobs' | 'deletedKeys',
    number
  >
>;

const DELETE_PAGE = 100;
const BLOB_PAGE = 500;

/** Gives up writes whose writer has fallen silent. */
async function sweepPending(
  { database }: LedgerDeps,
  { graceSeconds, dryRun }: SweepOptions,
): Promise<number> {
  const before = new Date(Date.now() - graceSeconds * 1000);
  return (dryRun ? deletions.countStaleWrites : deletions.abandonStaleWrites)(database.queries, before);
}

/** Dropping a reference releases its blob at once, so this finds only what was changed by other means. */
export async function sweepUnused({ database, disposal }: LedgerDeps, dryRun: boolean): Promise<number> {
  let count = 0;
  for (let after: string | undefined; ; ) {
    await yieldIfBusy();
    const page = await listBlobUsage(database.queries, after, BLOB_PAGE);
    for (const { id } of page.filter((blob) => blob.isUnused)) {
      await yieldIfBusy();
      // Releasing looks again, under the blob's lock.
      if (!dryRun) await database.transact((trx) => release(trx, disposal, [id]));
      count++;
    }
    if (page.length < BLOB_PAGE) return count;
    after = page.at(-1)?.id;
  }
}

/** Does every deletion that is still owed, whatever became of its job. One that fails does not hold up the rest. */
export async function sweepDeleting(
  { database, disposal }: LedgerDeps,
  { thorough, dryRun }: Omit<SweepOptions, 'graceSeconds'>,
): Promise<number> {
  // Only what is owed by now, or a sweep beside busy traffic would never end.
  const due = { queuedBy: new Date(), includesHeld: thorough };
  if (dryRun) return deletions.countDue(database.queries, due);

  let count = 0;
  let failure: { error: unknown } | undefined;
  for (let after: string | undefined; ; ) {
    await yieldIfBusy();
    const page = await deletions.listDue(database.queries, due, after, DELETE_PAGE);
    if (page.length === 0) break;
    count += await disposal.deleteNow(page.map((row) => row.id)).catch((error) => {
      failure ??= { error };
      return 0;
    });
    after = page.at(-1)?.id;
  }
  if (failure) throw failure.error;
  return count;
}

export async function sweep(deps: LedgerDeps, options: SweepOptions): Promise<SweepCounts> {
  const staleWrites = await sweepPending(deps, options);
  const unusedBlobs = options.thorough ? await sweepUnused(deps, options.dryRun) : 0;
  return { staleWrites, unusedBlobs, deletedKeys: await sweepDeleting(deps, options) };
}
