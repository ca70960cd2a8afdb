import type { Author, Row, Transaction } from '../database/index.ts';
import { createHasher } from '../hashing/index.ts';
import { newId } from '../ids.ts';
import type { ByteSource } from '../storage/index.ts';
import { copyStaged } from './copy-staged.ts';
import type { LedgerDeps } from './deps.ts';
import { examine } from './examine.ts';
import { writeObject } from './objects.ts';
import { type Claim, PendingWrites } from './pending-writes.ts';
import type { Placement } from './placement.ts';
import { readPending } from './read-pending.ts';
import { upsertBlob } from './repositories/blobs.ts';
import { listCopies, listCopiesByHash } from './repositories/copies.ts';
import type { Location } from './repositories/locations.ts';
import type { StagedRange } from './staged-ranges.ts';
import type { Store } from './stores.ts';

/** An object that is durably stored but does not belong to a blob yet. */
export interface Written extends Location {
  size: number;
  sha256: string;
}

/**
 * Creates a blob for a written object, or reuses the organisation's blob with the same hash, and locks it.
 */
export type Keep = (written: Written) => Promise<Row<'blobs'>>;

/**
 * A group of writes that become visible in one transaction. Hold it with `await using`: at the end of the
 * scope, every object that no successful `commit` kept is queued for deletion.
 */
export class WriteBatch {
  private readonly writes: PendingWrites;
  private readonly unprepared: Written[] = [];
  /** The replicas that were written before the commit, by the id of the primary location. */
  private readonly replicaWrites = new Map<string, Location>();
  private primaryStore: Promise<Store> | undefined;

  constructor(
    private readonly deps: LedgerDeps,
    private readonly placement: Placement,
    private readonly organisationId: string,
  ) {
    this.writes = new PendingWrites(deps, organisationId);
  }

  async write(source: ByteSource, expectedSize?: number): Promise<Written> {
    const [location] = await this.reserveKeys(1);
    return this.put(location as Location, source, expectedSize);
  }

  /** Writes several small objects concurrently. */
  async writeAll<Piece extends { bytes: Uint8Array }>(
    pieces: Piece[],
  ): Promise<(Piece & { written: Written })[]> {
    const locations = pieces.length > 0 ? await this.reserveKeys(pieces.length) : [];
    const puts = pieces.map(async (piece, at) => ({
      ...piece,
      written: await this.put(locations[at] as Location, [piece.bytes]),
    }));
    // Wait for every write first, so that none is still running when a failure causes the batch to be
    // deleted.
    await Promise.allSettled(puts);
    return Promise.all(puts);
  }

  /** Has the store copy staged bytes to a new key. Returns nothing if they must be streamed to `write` instead. */
  async copy(ranges: StagedRange[]): Promise<Location | undefined> {
    this.primaryStore ??= this.deps.stores.findPrimaryStore(this.organisationId);
    return copyStaged(this.deps, this.writes, await this.primaryStore, ranges);
  }

  /** Makes a result of `copy` ready for `commit`, once its size and hash are known. */
  addCopy(copy: Written): Written {
    this.unprepared.push(copy);
    return copy;
  }

  /** Runs one transaction. `work` must give each blob that it keeps a reference. */
  async commit<T>(work: (trx: Transaction, keep: Keep) => Promise<T>, author?: Author): Promise<T> {
    await this.prepare(this.unprepared.splice(0));
    return this.writes.commit(
      (run) => this.deps.database.transact(run, author, 'small'),
      (trx, claim) => work(trx, (written) => this.keep(trx, claim, written)),
    );
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.writes[Symbol.asyncDispose]();
  }

  private async reserveKeys(count: number): Promise<Location[]> {
    this.primaryStore ??= this.deps.stores.findPrimaryStore(this.organisationId);
    return this.writes.reserveKeys((await this.primaryStore).name, count);
  }

  private async put(location: Location, source: ByteSource, expectedSize?: number): Promise<Written> {
    using hasher = createHasher(expectedSize);
    let size = 0;
    async function* measured(): AsyncGenerator<Uint8Array> {
      for await (const chunk of source) {
        await hasher.update(chunk);
        size += chunk.length;
        yield chunk;
      }
    }
    await writeObject(this.deps, location, measured());
    const written = { ...location, size, sha256: await hasher.digest() };
    this.unprepared.push(written);
    return written;
  }

  private async prepare(written: Written[]): Promise<void> {
    const home = await this.primaryStore;
    const second = home?.config.waitsForReplica ? home.config.replicas[0] : undefined;
    if (second)
      for (const first of written)
        this.replicaWrites.set(
          first.id,
          await this.writes.copyTo(second, readPending(this.deps, first), first.sha256),
        );
    // A new object is dropped if it duplicates an existing copy, so first verify that the existing copy is
    // intact.
    const hashes = written.map(({ sha256 }) => sha256);
    const older = await listCopiesByHash(this.deps.database.queries, this.organisationId, hashes);
    const rivals = older.filter(({ store }) => store === home?.name || store === second);
    await Promise.all(rivals.map((copy) => examine(this.deps, copy)));
  }

  private async keep(trx: Transaction, claim: Claim, written: Written): Promise<Row<'blobs'>> {
    const { organisationId } = this;
    const { size, sha256 } = written;
    const fresh = { id: newId(), organisationId, sha256, size, createdAt: new Date() };
    const [blob] = (await upsertBlob(trx, fresh)) as [Row<'blobs'>];
    const older = blob.id === fresh.id ? [] : await listCopies(trx, blob.id);
    const locations = [written, this.replicaWrites.get(written.id)].filter(
      (location) => location !== undefined,
    );
    for (const location of locations) {
      await claim(location, { state: 'stored', blobId: blob.id });
      const rivals = older.filter(({ store }) => store === location.store);
      const losers = rivals.some((rival) => this.placement.isUsable(rival)) ? [location] : rivals;
      await this.deps.disposal.queue(
        trx,
        losers.map(({ id }) => id),
      );
    }
    const elsewhere = older.filter(({ store }) => !locations.some((location) => location.store === store));
    await this.placement.placeAfterWrite(trx, blob, [...locations, ...elsewhere]);
    return blob;
  }
}
