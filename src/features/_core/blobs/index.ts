import type { Transaction } from '../database/index.ts';
import type { Jobs } from '../jobs/index.ts';
import { type ByteRange, type GetGrant, verified } from '../storage/index.ts';
import { AccessTracker } from './access-tracker.ts';
import { WriteBatch } from './batch.ts';
import type { LedgerDeps } from './deps.ts';
import { Disposal } from './disposal.ts';
import { examineContent } from './examine.ts';
import { KeySupply } from './key-supply.ts';
import { locateBlob } from './locate.ts';
import type { ReadOptions } from './objects.ts';
import { Placement } from './placement.ts';
import { type ProbeStep, probe } from './probe.ts';
import { copyForDecoder, readAny, readableCopies, readCopy } from './read-copies.ts';
import { readPending } from './read-pending.ts';
import { type Copy, listCopies } from './repositories/copies.ts';
import type { Location } from './repositories/locations.ts';
import { requireKeys, rewrapKeys } from './repositories/master-keys.ts';
import { release } from './repositories/references.ts';
import { removeStray, type Scanned, type ScanOptions, scan } from './scan.ts';
import { type LocalFile, Spool } from './spool.ts';
import { Staging } from './staging.ts';
import type { Stores } from './stores.ts';
import { type SweepCounts, type SweepOptions, sweep, sweepDeleting, sweepUnused } from './sweep.ts';
import { Sync } from './sync.ts';

export type { Keep, WriteBatch, Written } from './batch.ts';
export type { StagedPart } from './gather.ts';
export { markerText } from './marker.ts';
export { isBadCopy } from './objects.ts';
export type { Assembly } from './repositories/assemblies.ts';
export { lockBlob } from './repositories/blobs.ts';
export { type Copy, copies, listCopiesOfBlobs } from './repositories/copies.ts';
export { insertMissingLocation, LOCATION_COLUMNS, type Location } from './repositories/locations.ts';
export {
  deleteVariants,
  keepVariants,
  listVariants,
  saveAnalysis,
  type Variant,
  type WrittenVariant,
} from './repositories/variants.ts';
export type { Scanned } from './scan.ts';
export type { Slot } from './slots.ts';
export type { WrittenPart } from './staged-part.ts';
export type { StagedRange } from './staged-ranges.ts';
export { Stores } from './stores.ts';
export type { SweepCounts, SweepOptions } from './sweep.ts';
export type { SyncObserver, SyncReport } from './sync.ts';

export interface LedgerOptions extends Omit<LedgerDeps, 'disposal' | 'keys'> {
  jobs: Jobs;
  spoolFolder: string;
}

/** Tracks every object in the stores in the database. No other code calls a storage driver. */
export class Ledger {
  readonly stores: Stores;
  readonly staging: Staging;
  readonly sync: Sync;
  readonly reads: AccessTracker;
  private readonly deps: LedgerDeps;
  private readonly placement: Placement;
  private readonly spool: Spool;

  constructor({ jobs, spoolFolder, ...given }: LedgerOptions) {
    this.stores = given.stores;
    this.deps = {
      ...given,
      keys: new KeySupply(given),
      disposal: new Disposal(given.database.queries, this.stores, jobs, given.log),
    };
    this.placement = new Placement(this.deps, jobs);
    this.staging = new Staging(this.deps);
    this.sync = new Sync(this.deps, this.placement);
    this.reads = new AccessTracker(this.deps, this.placement);
    this.spool = new Spool(this.stores, spoolFolder);
  }

  /** Throws if the settings lack a store or an encryption key that stored files need. */
  async requireSettings(): Promise<void> {
    await this.stores.requireKnown();
    await requireKeys(this.deps);
  }

  /** Saves and releases what is held in memory. Call it before the database is closed. */
  async close(): Promise<void> {
    await this.deps.keys.close();
    await this.reads.flush();
  }

  begin(organisationId: string): WriteBatch {
    return new WriteBatch(this.deps, this.placement, organisationId);
  }

  /** Call in the transaction that dropped references to these blobs. Those now unused are deleted. */
  release(trx: Transaction, blobIds: string[]): Promise<void> {
    return release(trx, this.deps.disposal, blobIds);
  }

  read(blobId: string, range?: ByteRange, options?: ReadOptions): AsyncGenerator<Uint8Array> {
    return readAny(this.deps, () => readableCopies(this.deps, blobId), range, options);
  }

  /**
   * Reads a blob, and throws at the end if its hash is wrong. Use it when making one file from another, or
   * damaged bytes would get a valid hash of their own.
   */
  readVerified({ blobId, sha256 }: { blobId: string; sha256: string }): AsyncGenerator<Uint8Array> {
    return verified(this.read(blobId), sha256);
  }

  readWritten(written: Location): AsyncIterable<Uint8Array> {
    return readPending(this.deps, written);
  }

  /** Reads a location from a database snapshot. Pause deletions before taking the snapshot. */
  readAt(location: Location): AsyncIterable<Uint8Array> {
    return readCopy(this.deps, location);
  }

  /** Returns a presigned URL at the store, if the store is configured to redirect downloads of this size. */
  async presignGet(blobId: string, grant: GetGrant): Promise<string | undefined> {
    const [copy] = await readableCopies(this.deps, blobId);
    if (!copy || copy.keyId || copy.damage) return undefined;
    const { config, storage } = this.stores.get(copy.store);
    return copy.size >= (config.redirectFrom ?? Number.POSITIVE_INFINITY)
      ? storage.presignGet?.(copy.key, grant)
      : undefined;
  }

  locate(blobId: string): ReturnType<typeof locateBlob> {
    return locateBlob(this.deps, blobId);
  }

  async localBlob(blobId: string): Promise<LocalFile> {
    return this.spool.open(await copyForDecoder(this.deps, blobId), () => this.read(blobId));
  }

  localFile(written: Location): Promise<LocalFile> {
    return this.spool.open(written, () => this.readWritten(written));
  }

  /**
   * Verifies the organisation's blobs with these hashes, records any damage, and returns whether each has
   * an intact copy.
   */
  examine(organisationId: string, hashes: string[]): Promise<boolean> {
    return examineContent(this.deps, organisationId, hashes);
  }

  /** Creates the copies that a blob should have, from any intact copy. */
  place({ blobId }: Pick<Copy, 'blobId'>): Promise<void> {
    return this.placement.place(blobId);
  }

  /** Replaces the blob's unencrypted copies with encrypted ones. */
  async encrypt({ blobId }: Pick<Copy, 'blobId'>): Promise<void> {
    if ((await listCopies(this.deps.database.queries, blobId)).some(({ keyId }) => !keyId))
      await this.placement.place(blobId);
  }

  rewrapKeys(onProgress: (count: number) => void): Promise<number> {
    return rewrapKeys(this.deps, onProgress);
  }

  scan(options: ScanOptions): AsyncIterable<Scanned> {
    return scan(this.deps, options);
  }

  removeStray(stray: Pick<Scanned, 'store' | 'key'>): Promise<boolean> {
    return removeStray(this.deps, stray);
  }

  pauseDeletions(): Promise<AsyncDisposable> {
    return this.deps.disposal.pause();
  }

  /**
   * Carries out the queued deletions now. A command needs this, because no service may be running their
   * jobs.
   */
  async finishDeletions(): Promise<void> {
    await sweepDeleting(this.deps, { thorough: false, dryRun: false });
  }

  async releaseUnused(): Promise<void> {
    await sweepUnused(this.deps, false);
  }

  probe(store: string, origins: string[], setCors: boolean): AsyncIterable<ProbeStep> {
    return probe(this.deps, this.stores.get(store), origins, setCors);
  }

  /** Removes leftover temporary files on this machine. */
  sweepSpool(): Promise<void> {
    return this.spool.sweep();
  }

  sweep(options: SweepOptions): Promise<SweepCounts> {
    return sweep(this.deps, options);
  }
}
