import { forEachConcurrently } from '../../../shared/lib/concurrency.ts';
import { AppError } from '../errors.ts';
import { repeatUntilNone } from '../jobs/pacing.ts';
import type { LedgerDeps } from './deps.ts';
import type { Placement } from './placement.ts';
import { countBlobs, listBlobs, markCold } from './repositories/blobs.ts';
import { listCopiesInStore, listCopiesOfBlobs } from './repositories/copies.ts';
import { countLocations, listPrimaryStores, replacePrimaryStore } from './repositories/stores.ts';

export interface SyncReport {
  placed: number;
  bytes: number;
  failed: number;
}

export interface SyncObserver {
  progress?(report: SyncReport, total: number): void;
  failed(sha256: string, error: unknown): void;
  signal?: AbortSignal;
}

type Due = { id: string; size: number; sha256: string };

const PAGE = 500;
const WRITER_SILENT_MS = 60_000;

/**
 * Places blobs in bulk: all that need it, or all in one store. An interrupted run resumes when it is
 * started again.
 */
export class Sync {
  constructor(
    private readonly deps: LedgerDeps,
    private readonly placement: Placement,
  ) {}

  /** Moves idle blobs to the cold tier, and applies any change of the store settings to existing blobs. */
  async all(observer: SyncObserver): Promise<SyncReport> {
    const { database, stores } = this.deps;
    const db = database.queries;
    const report = { placed: 0, bytes: 0, failed: 0 };

    await this.cool();
    const total = await countBlobs(db);
    for (
      let page = await listBlobs(db, undefined, PAGE);
      page.length > 0;
      page = await listBlobs(db, page.at(-1)?.id, PAGE)
    ) {
      const found = await listCopiesOfBlobs(
        db,
        page.map(({ id }) => id),
      );
      const held = Map.groupBy(found, (copy) => copy.blobId);
      const due = page.filter(
        (blob) =>
          blob.unplacedSince || !this.placement.isPlaced(stores.targetStores(blob), held.get(blob.id) ?? []),
      );
      await this.placeEach(due, report, total, observer);
    }
    return report;
  }

  /** Assigns the store `to` to every organisation that uses `from`, and moves their blobs. */
  async migrate(from: string, to: string, observer: SyncObserver): Promise<SyncReport & { staged: number }> {
    const db = this.deps.database.queries;
    await this.reassign(from, to);
    const total = await countLocations(db, from, 'stored');
    const report = { placed: 0, bytes: 0, failed: 0 };
    for (let isLast = false; !isLast && report.failed === 0; ) {
      // An upload that began before the change still ends in the old store.
      const alive = new Date(Date.now() - WRITER_SILENT_MS);
      isLast = (await countLocations(db, from, 'pending', alive)) === 0;

      for (
        let page = await listCopiesInStore(db, from, '', PAGE);
        page.length > 0;
        page = await listCopiesInStore(db, from, page.at(-1)?.key ?? '', PAGE)
      ) {
        await this.placeEach(
          page.map((copy) => ({ ...copy, id: copy.blobId })),
          report,
          total,
          observer,
        );
      }
      if (!isLast) await Bun.sleep(500);
    }
    return { ...report, staged: await countLocations(db, from, 'staged') };
  }

  private async reassign(from: string, to: string): Promise<void> {
    const { database, stores } = this.deps;
    for (const name of [from, to]) await stores.get(name).marker.verify({ afresh: true });
    if (from === to) throw new AppError('same_store', 'FROM and TO must be two different stores.');
    await database.transact(async (trx) => {
      await replacePrimaryStore(trx, from, to);
      for (const store of await listPrimaryStores(trx)) {
        const { replicas, cold } = stores.get(store).config;
        if (replicas.includes(from) || cold?.store === from)
          throw new AppError(
            'store_in_use',
            `"${from}" is a replica or the cold store of "${store}". Change that in STORES_FILE first.`,
          );
      }
    });
  }

  private async cool(): Promise<void> {
    const db = this.deps.database.queries;
    for (const { name, config } of this.deps.stores.all) {
      if (!config.cold) continue;
      const readBy = new Date(Date.now() - config.cold.afterMs);
      await repeatUntilNone(() => markCold(db, name, readBy, PAGE));
    }
  }

  private async placeEach(
    due: Due[],
    report: SyncReport,
    total: number,
    observer: SyncObserver,
  ): Promise<void> {
    observer.signal?.throwIfAborted();
    await forEachConcurrently(due, async ({ id, size, sha256 }) => {
      observer.signal?.throwIfAborted();
      try {
        await this.placement.place(id);
        report.placed++;
        report.bytes += size;
      } catch (error) {
        report.failed++;
        observer.failed(sha256, error);
      }
      observer.progress?.(report, total);
    });
  }
}
