import type { Database, Transaction } from '../database/index.ts';
import { AppError } from '../errors.ts';
import type { Jobs } from '../jobs/index.ts';
import type { Logger } from '../logger.ts';
import { type ByteRange, chunksOf, type Storage } from '../storage/index.ts';
import { type LedgerParts, WriteBatch } from './batch.ts';
import { Disposal } from './disposal.ts';
import { storedKey } from './locations.ts';
import { StoreMarker } from './marker.ts';
import { type ProbeStep, probe } from './probe.ts';
import { release } from './references.ts';
import { type LocalFile, Spool } from './spool.ts';
import { Staging } from './staging.ts';
import { sweepDeleting, sweepPending } from './sweep.ts';

export type { Keep, WriteBatch, Written } from './batch.ts';
export { keepVariants, type Variant, variantsOf, type WrittenVariant } from './variants.ts';

export interface LedgerOptions {
  database: Database;
  storage: Storage;
  jobs: Jobs;
  log: Logger;
  spoolFolder: string;
}

export interface SweepOptions {
  /** How long a writer may be silent. 0 gives up every unfinished write and upload. */
  graceSeconds: number;
  /** Also look again at keys that a presigned URL may have written since they were emptied. */
  thorough: boolean;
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
    yield* chunksOf(this.parts.storage, await this.keyOf(blobId), range);
  }

  async localBlob(blobId: string): Promise<LocalFile> {
    return this.spool.open(await this.keyOf(blobId));
  }

  localFile(written: { key: string }): Promise<LocalFile> {
    return this.spool.open(written.key);
  }

  probe(origins: string[], setCors: boolean): AsyncIterable<ProbeStep> {
    return probe(this.parts, origins, setCors);
  }

  /** Clears up after writers that have been silent for `graceSeconds`, and after failed deletions. */
  async sweep({
    graceSeconds,
    thorough,
  }: SweepOptions): Promise<{ staleWrites: number; deletedKeys: number }> {
    await this.spool.sweep();
    const staleWrites = await sweepPending(this.parts, new Date(Date.now() - graceSeconds * 1000));
    return { staleWrites, deletedKeys: await sweepDeleting(this.parts, thorough) };
  }

  private async keyOf(blobId: string): Promise<string> {
    const key = await storedKey(this.parts.database.queries, blobId);
    if (!key) throw new AppError('not_found', 'not_found', 'The file was deleted.');
    return key;
  }
}
