import type { Row, Transaction } from '../database/index.ts';
import { AppError } from '../errors.ts';
import type { Enqueue, Jobs } from '../jobs/index.ts';
import type { LedgerDeps } from './deps.ts';
import { examine, findDamage } from './examine.ts';
import { isBadCopy, readObject } from './objects.ts';
import { type Claim, PendingWrites } from './pending-writes.ts';
import { findBlob, lockBlob, markPlaced, markUnplaced } from './repositories/blobs.ts';
import { type Copy, listCopies } from './repositories/copies.ts';
import type { Location } from './repositories/locations.ts';

type StoredLocation = Location & { damage?: unknown };

/** The result of one placement attempt: the target stores, and the copies that it found, kept and made. */
interface PlacementRound {
  wanted: string[];
  seen: Copy[];
  kept: Copy[];
  made: Location[];
}

const ROUNDS = 3;

/**
 * Ensures that a blob has one intact copy in each of its target stores, and none elsewhere. Replication,
 * healing, tiering, store migration and the encryption of older files all use this.
 */
export class Placement {
  private readonly enqueue: Enqueue<{ blobId: string }>;

  constructor(
    private readonly deps: LedgerDeps,
    jobs: Jobs,
  ) {
    this.enqueue = jobs.define<{ blobId: string }>({
      name: 'place-blob',
      retries: 20,
      concurrency: 4,
      run: ({ blobId }) => this.place(blobId),
    });
  }

  isUsable({ damage, keyId }: StoredLocation): boolean {
    return !damage && (keyId !== null || !this.deps.keyring.currentId);
  }

  isPlaced(wanted: string[], held: StoredLocation[]): boolean {
    return (
      held.length === wanted.length &&
      wanted.every((name) => held.some((copy) => copy.store === name && this.isUsable(copy)))
    );
  }

  /**
   * Queues any placement that a blob needs after an upload. Uploading the same content again counts as
   * reading it.
   */
  async placeAfterWrite(trx: Transaction, blob: Row<'blobs'>, held: StoredLocation[]): Promise<void> {
    const { stores } = this.deps;
    const { name: home } = await stores.findPrimaryStore(blob.organisationId, trx);
    if (blob.cooledAt || !this.isPlaced(stores.targetStores({ home, cooledAt: null }), held))
      await this.warm(trx, blob.id);
  }

  /** Queues a job that copies the blob to its primary store and its replicas. */
  async warm(trx: Transaction, blobId: string): Promise<void> {
    await markUnplaced(trx, blobId);
    await this.enqueue(trx, { blobId });
  }

  /**
   * This is safe to run concurrently with itself and with requests. If a store fails, the copies that were
   * made are kept and the error is thrown.
   */
  async place(blobId: string): Promise<void> {
    for (let round = 0; round < ROUNDS; round++) if (await this.tryPlacing(blobId)) return;
    throw new AppError('blob_busy', 'The copies kept changing while they were being placed.');
  }

  private async tryPlacing(blobId: string): Promise<boolean> {
    const { database, stores } = this.deps;
    const blob = await findBlob(database.queries, blobId);
    if (!blob) return true;
    const seen = await listCopies(database.queries, blobId);
    const wanted = stores.targetStores(blob);
    if (this.isPlaced(wanted, seen) && !blob.unplacedSince) return true;

    await using writes = new PendingWrites(this.deps, blob.organisationId);
    const secured: PlacementRound = { wanted, seen, kept: [], made: [] };
    // Before any copy is dropped, the copies that remain must be verified.
    const dropsAny =
      seen.some(({ store }) => !wanted.includes(store)) ||
      new Set(seen.map(({ store }) => store)).size < seen.length;
    const failures: unknown[] = [];
    for (const store of wanted) {
      const present = seen.find((copy) => copy.store === store && this.isUsable(copy));
      try {
        if (present && !(dropsAny && (await findDamage(this.deps, present)))) secured.kept.push(present);
        else secured.made.push(await this.copy(writes, seen, store));
      } catch (error) {
        failures.push(error);
      }
    }
    const isDone = await writes.commit<boolean>(database.transact, (trx, claim) =>
      this.swap(trx, claim, blobId, secured),
    );
    if (isDone || failures.length === 0) return isDone;
    // The source may be missing only because another process has just moved it. In that case, try again.
    const now = await listCopies(database.queries, blobId);
    if (failures.every(isBadCopy) && now.some((copy) => !copy.damage)) return false;
    throw failures[0];
  }

  private async copy(writes: PendingWrites, sources: Copy[], store: string): Promise<Location> {
    let failure: unknown;
    for (const source of this.deps.stores.ranked(sources)) {
      try {
        return await writes.copyTo(store, readObject(this.deps, source), source.sha256);
      } catch (error) {
        if (isBadCopy(error)) await examine(this.deps, source);
        if (!failure || !isBadCopy(error)) failure = error;
      }
    }
    throw failure;
  }

  /**
   * Commits the new copies. If every target store now has one, it queues the others for deletion and
   * returns true.
   */
  private async swap(
    trx: Transaction,
    claim: Claim,
    blobId: string,
    { wanted, seen, kept, made }: PlacementRound,
  ): Promise<boolean> {
    await lockBlob(trx, blobId);
    const blob = await findBlob(trx, blobId);
    if (!blob) return true;
    const now = await listCopies(trx, blobId);
    for (const location of made) await claim(location, { state: 'stored', blobId });
    const staying = [...made, ...now.filter((copy) => !copy.damage && kept.some(({ id }) => id === copy.id))];
    const isWhole =
      String(this.deps.stores.targetStores(blob)) === String(wanted) && this.isPlaced(wanted, staying);
    const leaving = now.filter(
      ({ id, store }) =>
        made.some((location) => location.store === store) ||
        (isWhole && seen.some((copy) => copy.id === id) && !staying.some((copy) => copy.id === id)),
    );
    await this.deps.disposal.queue(
      trx,
      leaving.map(({ id }) => id),
    );
    if (isWhole) await markPlaced(trx, blobId);
    return isWhole;
  }
}
