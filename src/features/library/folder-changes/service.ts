import type { SweepOptions } from '../../_core/blobs/index.ts';
import { isUniqueViolation, type Queries, type Transaction } from '../../_core/database/index.ts';
import type { Core } from '../../_core/index.ts';
import type { Enqueue } from '../../_core/jobs/index.ts';
import { isSliceOver, yieldIfBusy } from '../../_core/jobs/pacing.ts';
import type { Trash } from '../../assets/index.ts';
import { followFolderChange } from '../../shares/index.ts';
import { moveBatch, type Outcome, restoreBatch, trashBatch } from './batches.ts';
import type { TreeSize } from './checks.ts';
import type { FolderChange } from './repository.ts';
import * as repository from './repository.ts';

/** A tree up to this size is checked and changed in one transaction. */
const SMALL_TREE: TreeSize = { files: 100, folders: 10 };
/** Limits how long a batch locks its bucket on PostgreSQL, where queries do not use up the time slice. */
const MAX_STEPS = 25;
const MAX_ATTEMPTS = 5;

function overlap(a: FolderChange, b: FolderChange): boolean {
  return [a.path, a.destination].some((one) =>
    [b.path, b.destination].some((other) => one.startsWith(other) || other.startsWith(one)),
  );
}

/**
 * Moves, trashes and restores folders in short transactions, so that other requests go on meanwhile.
 * A change is checked first, and can be refused only then. Its first transaction records it and
 * queues a job, so a change that has begun is finished even after a crash.
 */
export class FolderChanges {
  private readonly finishLater: Enqueue<{ id: string }>;
  /** The runs in progress, so that a request and its job do not do the same work twice. */
  private readonly running = new Map<string, Promise<void>>();

  constructor(
    private readonly core: Pick<Core, 'database' | 'jobs'>,
    private readonly trash: Trash,
  ) {
    this.finishLater = core.jobs.define<{ id: string }>({
      name: 'change-folder',
      retries: 20,
      concurrency: 4,
      run: ({ id }) => this.finish(id),
    });
  }

  /** Waits for earlier changes to the same folders, then runs `check`, which may refuse, and makes the change. */
  async apply(change: FolderChange, check?: (db: Queries) => Promise<TreeSize>): Promise<void> {
    const { queries, transact } = this.core.database;
    for (;;) {
      await this.waitForOverlapping(change);
      const size = await check?.(queries);
      const isSmall =
        size !== undefined && size.files <= SMALL_TREE.files && size.folders <= SMALL_TREE.folders;
      await yieldIfBusy();
      const state = await transact(async (trx) => {
        await repository.lockBucket(trx, change.bucketId);
        if ((await this.overlapping(trx, change)).length > 0) return 'overtaken';
        if (isSmall) await check?.(trx);
        await followFolderChange(trx, change);
        const outcome = await this.runBatch(trx, change, isSmall);
        if (outcome === 'done') return 'done';
        await repository.insertChange(trx, { ...change, ...outcome });
        await this.finishLater(trx, { id: change.id });
        return 'begun';
      }, change.author);
      if (state === 'begun') await this.finish(change.id);
      if (state !== 'overtaken') return;
    }
  }

  /** Returns once no change to the same folders is under way. */
  async waitForOverlapping(change: FolderChange): Promise<void> {
    for (const { id } of await this.overlapping(this.core.database.queries, change)) await this.finish(id);
  }

  /** Finishes changes that have no job, such as those in a restored backup. */
  async sweep({ dryRun }: SweepOptions): Promise<void> {
    if (dryRun) return;
    for (const { id } of await repository.listChanges(this.core.database.queries)) await this.finish(id);
  }

  private async overlapping(db: Queries, change: FolderChange): Promise<FolderChange[]> {
    return (await repository.listChanges(db, change.bucketId)).filter((other) => overlap(change, other));
  }

  private finish(id: string): Promise<void> {
    return this.running.getOrInsertComputed(id, () =>
      this.runRemainingBatches(id).finally(() => this.running.delete(id)),
    );
  }

  private async runRemainingBatches(id: string): Promise<void> {
    const { queries, transact } = this.core.database;
    const begun = await repository.findChange(queries, id);
    if (!begun) return;
    const next = async (trx: Transaction): Promise<Outcome> => {
      await repository.lockBucket(trx, begun.bucketId);
      // Another process may be working on the same change.
      const change = await repository.findChange(trx, id);
      const outcome = change ? await this.runBatch(trx, change, false) : 'done';
      if (outcome === 'done') await repository.deleteChange(trx, id);
      else if (outcome.progress !== change?.progress)
        await repository.saveProgress(trx, id, outcome.progress);
      return outcome;
    };
    for (let attempts = 0; ; ) {
      await yieldIfBusy();
      try {
        if ((await transact(next, begun.author)) === 'done') return;
        attempts = 0;
      } catch (error) {
        // On PostgreSQL another request can rename a file to a path that this batch needs. A retry sees
        // that file.
        if (!isUniqueViolation(error) || ++attempts === MAX_ATTEMPTS) throw error;
      }
    }
  }

  private runBatch(trx: Transaction, change: FolderChange, isSmall: boolean): Promise<Outcome> {
    let steps = 0;
    const batch = { trx, change, isFull: () => ++steps >= MAX_STEPS || (!isSmall && isSliceOver()) };
    if (change.kind === 'restore') return restoreBatch(batch, this.trash);
    return change.kind === 'move' ? moveBatch(batch) : trashBatch(batch);
  }
}
