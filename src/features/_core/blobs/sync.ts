import { sql } from 'kysely';
import { forEachConcurrently } from '../../../shared/lib/concurrency.ts';
import { DEFAULT_STORE } from '../config/index.ts';
import { countRows } from '../database/index.ts';
import { AppError } from '../errors.ts';
import type { LedgerDeps } from './deps.ts';
import { copies } from './examine.ts';
import type { Placement } from './placement.ts';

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

/** Places many blobs: all that need it, or all that lie in one store. Whatever is cut off, running it again goes on. */
export class Sync {
  constructor(
    private readonly deps: LedgerDeps,
    private readonly placement: Placement,
  ) {}

  /** Cools what has not been read for long enough, and follows any change of the settings. */
  async all(observer: SyncObserver): Promise<SyncReport> {
    const { database, stores } = this.deps;
    const db = database.queries;
    const report = { placed: 0, bytes: 0, failed: 0 };
    const blobs = db
      .selectFrom('blobs')
      .innerJoin('organisations', 'organisations.id', 'blobs.organisationId')
      .select(['blobs.id', 'size', 'sha256', 'cooledAt', 'unplacedSince', 'store as home'])
      .orderBy('blobs.id')
      .limit(PAGE);
    await this.cool();
    const total = await countRows(db.selectFrom('blobs'));
    for (
      let page = await blobs.execute();
      page.length > 0;
      page = await blobs.where('blobs.id', '>', page.at(-1)?.id ?? '').execute()
    ) {
      const found = await copies(db)
        .where(
          'blobs.id',
          'in',
          page.map(({ id }) => id),
        )
        .execute();
      const held = Map.groupBy(found, (copy) => copy.blobId);
      const due = page.filter(
        (blob) =>
          blob.unplacedSince || !this.placement.isPlaced(stores.targetStores(blob), held.get(blob.id) ?? []),
      );
      await this.placeEach(due, report, total, observer);
    }
    return report;
  }

  /** Gives the organisations of `from` the store `to`, and moves their blobs. */
  async migrate(from: string, to: string, observer: SyncObserver): Promise<SyncReport & { staged: number }> {
    const db = this.deps.database.queries;
    await this.reassign(from, to);
    const lying = db.selectFrom('blobLocations').where('store', '=', from);
    const total = await countRows(lying.where('state', '=', 'stored'));
    const report = { placed: 0, bytes: 0, failed: 0 };
    for (let isLast = false; !isLast && report.failed === 0; ) {
      // An upload that began before the change still ends in the old store.
      const alive = new Date(Date.now() - WRITER_SILENT_MS);
      isLast = (await countRows(lying.where('state', '=', 'pending').where('touchedAt', '>', alive))) === 0;
      const stored = copies(db).where('store', '=', from).orderBy('key').limit(PAGE);
      for (
        let page = await stored.execute();
        page.length > 0;
        page = await stored.where('key', '>', page.at(-1)?.key ?? '').execute()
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
    return { ...report, staged: await countRows(lying.where('state', '=', 'staged')) };
  }

  private async reassign(from: string, to: string): Promise<void> {
    const { database, stores } = this.deps;
    for (const name of [from, to]) await stores.get(name).marker.verify({ afresh: true });
    if (from === to) throw new AppError('same_store', 'FROM and TO must be two different stores.');
    await database.transact(async (trx) => {
      const { newStore } = await trx
        .selectFrom('installation')
        .select('newStore')
        .forUpdate()
        .executeTakeFirstOrThrow();
      if ((newStore ?? DEFAULT_STORE) === from)
        await trx.updateTable('installation').set({ newStore: to }).execute();
      await trx.updateTable('organisations').set({ store: to }).where('store', '=', from).execute();
      for (const { store } of await trx.selectFrom('organisations').select('store').distinct().execute()) {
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
      const idle = sql<boolean>`cooled_at is null and coalesce(read_at, created_at) <= ${new Date(Date.now() - config.cold.afterMs)}`;
      const ours = db.selectFrom('organisations').select('id').where('store', '=', name);
      const some = db
        .selectFrom('blobs')
        .select('id')
        .where('organisationId', 'in', ours)
        .where(idle)
        .limit(PAGE);
      const update = db
        .updateTable('blobs')
        .set({ cooledAt: new Date() })
        .where('id', 'in', some)
        .where(idle);
      while ((await update.executeTakeFirstOrThrow()).numUpdatedRows > 0);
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
