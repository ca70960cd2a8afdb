import { yieldIfBusy } from '../jobs/pacing.ts';
import type { LedgerDeps } from './deps.ts';
import * as deletions from './repositories/deletions.ts';
import { listBlobUsage, release } from './repositories/references.ts';

export interface SweepOptions {
  /**
   * How long a pending write may go without being renewed. With 0, every unfinished write and upload is
   * abandoned.
   */
  graceSeconds: number;
  /** Also look for unused blobs, and delete keys that a presigned URL may have written again. */
  thorough: boolean;
  /** Count what would be removed, and change nothing. */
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

/** Abandons the pending writes that were not renewed within the grace period. */
async function sweepPending(
  { database }: LedgerDeps,
  { graceSeconds, dryRun }: SweepOptions,
): Promise<number> {
  const before = new Date(Date.now() - graceSeconds * 1000);
  return (dryRun ? deletions.countStaleWrites : deletions.abandonStaleWrites)(database.queries, before);
}

/**
 * Releases unused blobs. Dropping a reference normally does that at once, so this finds only blobs whose
 * references were removed in another way.
 */
export async function sweepUnused({ database, disposal }: LedgerDeps, dryRun: boolean): Promise<number> {
  let count = 0;
  for (let after: string | undefined; ; ) {
    await yieldIfBusy();
    const page = await listBlobUsage(database.queries, after, BLOB_PAGE);
    for (const { id } of page.filter((blob) => blob.isUnused)) {
      await yieldIfBusy();
      // `release` checks the references again while it holds the blob's lock.
      if (!dryRun) await database.transact((trx) => release(trx, disposal, [id]));
      count++;
    }
    if (page.length < BLOB_PAGE) return count;
    after = page.at(-1)?.id;
  }
}

/** Carries out every queued deletion, even if its job was lost. One failure does not stop the others. */
export async function sweepDeleting(
  { database, disposal }: LedgerDeps,
  { thorough, dryRun }: Omit<SweepOptions, 'graceSeconds'>,
): Promise<number> {
  // Deletions that are queued after this point are left out. Otherwise a sweep might never end on a busy
  // service.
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
