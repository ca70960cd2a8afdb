import type { Database, Transaction } from '../database/index.ts';
import { AppError, errorCode } from '../errors.ts';
import type { Jobs } from '../jobs/index.ts';
import type { Logger } from '../logger.ts';
import { type ByteRange, chunksOf, type Storage, verified } from '../storage/index.ts';
import { WriteBatch } from './batch.ts';
import { Disposal } from './disposal.ts';
import { type Copy, copies, examineContent } from './examine.ts';
import { StoreMarker } from './marker.ts';
import type { LedgerParts } from './parts.ts';
import { type ProbeStep, probe } from './probe.ts';
import { release } from './references.ts';
import { removeStray, type Scanned, type ScanOptions, scan } from './scan.ts';
import { type LocalFile, Spool } from './spool.ts';
import { Staging } from './staging.ts';
import { type SweepCounts, type SweepOptions, sweep, sweepDeleting, sweepUnused } from './sweep.ts';

export type { Keep, WriteBatch, Written } from './batch.ts';
export { type Copy, copies } from './examine.ts';
export { insertLost } from './locations.ts';
export type { Scanned } from './scan.ts';
export type { SweepCounts, SweepOptions } from './sweep.ts';
export { keepVariants, type Variant, variantsOf, type WrittenVariant } from './variants.ts';

export interface LedgerOptions {
  database: Database;
  storage: Storage;
  jobs: Jobs;
  log: Logger;
  spoolFolder: string;
}

/** Accounts for every byte in the store, and is the only caller of storage. */
export class Ledger {
  readonly marker: StoreMarker;
  readonly staging: Staging;
  private readonly parts: LedgerParts;
  private readonly spool: Spool;

  constructor({ database, storage, jobs, log, spoolFolder }: LedgerOptions) {
    this.marker = new StoreMarker(storage, database);
    const disposal = new Disposal(database.queries, storage, this.marker, jobs);
    this.parts = { database, storage, marker: this.marker, disposal, log };
    this.staging = new Staging(this.parts);
    this.spool = new Spool(storage, spoolFolder);
  }

  begin(organisationId: string): WriteBatch {
    return new WriteBatch(this.parts, organisationId);
  }

  /** Call in the transaction that dropped references to these blobs. Those now unused are deleted. */
  release(trx: Transaction, blobIds: string[]): Promise<void> {
    return release(trx, this.parts.disposal, blobIds);
  }

  async *read(blobId: string, range?: ByteRange): AsyncGenerator<Uint8Array> {
    try {
      yield* chunksOf(this.parts.storage, (await this.copyOf(blobId)).key, range);
    } catch (error) {
      // Deleted since it was looked up: then it is "not found", and nothing is wrong with the store.
      if (errorCode(error) === 'object_missing') await this.copyOf(blobId);
      throw error;
    }
  }

  /** For making one file from another, which would give damaged bytes a sound hash of their own. */
  readVerified({ blobId, sha256 }: { blobId: string; sha256: string }): AsyncGenerator<Uint8Array> {
    return verified(this.read(blobId), sha256);
  }

  /** Reads a key that a snapshot named. Pause deletions before taking the snapshot. */
  readKey(key: string): AsyncIterable<Uint8Array> {
    return chunksOf(this.parts.storage, key);
  }

  async localBlob(blobId: string): Promise<LocalFile> {
    return this.spool.open((await this.copyOf(blobId)).key);
  }

  localFile(written: { key: string }): Promise<LocalFile> {
    return this.spool.open(written.key);
  }

  /** Hashes the organisation's copies of these contents, records any damage, and says whether all are sound. */
  examine(organisationId: string, hashes: string[]): Promise<boolean> {
    return examineContent(this.parts, organisationId, hashes);
  }

  scan(options: ScanOptions): AsyncIterable<Scanned> {
    return scan(this.parts, options);
  }

  removeStray(key: string): Promise<boolean> {
    return removeStray(this.parts, key);
  }

  pauseDeletions(): Promise<AsyncDisposable> {
    return this.parts.disposal.pause();
  }

  /** Deletes now what jobs would delete shortly, for a command that may run with no service. */
  async finishDeletions(): Promise<void> {
    await sweepDeleting(this.parts, { thorough: false, dryRun: false });
  }

  async releaseUnused(): Promise<void> {
    await sweepUnused(this.parts, false);
  }

  probe(origins: string[], setCors: boolean): AsyncIterable<ProbeStep> {
    return probe(this.parts, origins, setCors);
  }

  async sweep(options: SweepOptions): Promise<SweepCounts> {
    if (!options.dryRun) await this.spool.sweep();
    return sweep(this.parts, options);
  }

  private async copyOf(blobId: string): Promise<Copy> {
    const copy = await copies(this.parts.database.queries).where('blobs.id', '=', blobId).executeTakeFirst();
    if (!copy) throw new AppError('not_found', 'not_found', 'The file was deleted.');
    if (copy.damage === 'corrupt') {
      throw new AppError(
        'internal',
        'object_corrupt',
        'The stored bytes of this file are damaged. Upload it again, or repair it from a backup.',
      );
    }
    return copy;
  }
}
