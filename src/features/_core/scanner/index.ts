import { formatBytes } from '../../../shared/lib/bytes.ts';
import type { Ledger, Written } from '../blobs/index.ts';
import type { Config } from '../config/index.ts';
import type { Database, Row, Transaction } from '../database/index.ts';
import { AppError, hasCode } from '../errors.ts';
import type { Enqueue, Jobs } from '../jobs/index.ts';
import type { ByteSource } from '../storage/index.ts';
import { type Finding, scanWithClamd } from './clamd.ts';
import { LimitProbe } from './probe.ts';
import * as repository from './repository.ts';
import type { Scan } from './schemas.ts';

export type { Finding } from './clamd.ts';

export type Scannable = Pick<Row<'blobs'>, 'size' | 'sha256' | 'verdict' | 'finding'> & { blobId: string };

type OnQuarantine = (trx: Transaction, blobId: string, finding: Finding) => Promise<void>;

export function quarantineMessage({ verdict, finding }: Pick<Scannable, 'verdict' | 'finding'>): string {
  return verdict === 'infected'
    ? `The file is quarantined: the virus scanner found ${finding}.`
    : `The file is quarantined, since it could not be scanned for viruses. ${finding}.`;
}

/**
 * Scans each blob once, and stores the verdict with it. A quarantined file stays quarantined if scanning is
 * turned off.
 */
export class Scanner {
  /** Whether the last `checkLimits` found a problem. */
  isLax = false;
  private probe: LimitProbe | undefined;
  private readonly scanLater: Enqueue<{ blobId: string }>;
  private readonly runningScans = new Map<string, Promise<Finding>>();
  private readonly listeners: OnQuarantine[] = [];

  constructor(
    private readonly config: Config['scanner'],
    private readonly database: Database,
    private readonly ledger: Ledger,
    jobs: Jobs,
  ) {
    this.scanLater = jobs.define<{ blobId: string }>({
      name: 'scan-file',
      retries: 300,
      concurrency: 2,
      run: async ({ blobId }) => {
        const blob = await repository.findBlob(database.queries, blobId);
        if (config && blob && !blob.verdict) await this.scan({ ...blob, blobId });
      },
    });
  }

  /** Registers a listener that is called when a stored blob is quarantined. */
  onQuarantine(listener: OnQuarantine): void {
    this.listeners.push(listener);
  }

  describe({ verdict, finding }: Pick<Scannable, 'verdict' | 'finding'>): Scan | null {
    return verdict || this.config ? { status: verdict ?? 'pending', finding } : null;
  }

  /** Returns undefined if there is no scanner or it is down. The upload is then kept, and scanned later. */
  async scanUpload(written: Written): Promise<Finding | undefined> {
    if (!this.config) return undefined;
    return this.scanBytes(written.size, () => this.ledger.readWritten(written)).catch((error) => {
      if (!hasCode(error, 'scanner_unavailable')) throw error;
      return undefined;
    });
  }

  /** Call this in the upload's transaction, with the result of `scanUpload`. */
  async keep(trx: Transaction, blob: Row<'blobs'>, found: Finding | undefined): Promise<void> {
    if (found) await this.record(trx, blob.id, found);
    else if (this.config && !blob.verdict) await this.scanLater(trx, { blobId: blob.id });
  }

  /**
   * Call this before serving a file or anything made from it. A blob that has no verdict yet is scanned
   * now.
   */
  async requireClean(file: Scannable): Promise<void> {
    const found = file.verdict || !this.config ? file : await this.scan(file);
    if (found.finding !== null) throw new AppError('file_quarantined', quarantineMessage(found));
  }

  async *readClean(file: Scannable): AsyncGenerator<Uint8Array> {
    await this.requireClean(file);
    yield* this.ledger.readVerified(file);
  }

  /** Scans a stored blob, even if it already has a verdict. */
  scan(file: Pick<Scannable, 'blobId' | 'size' | 'sha256'>): Promise<Finding> {
    const { blobId } = file;
    const scanning =
      this.runningScans.get(blobId) ??
      this.scanBytes(file.size, () => this.ledger.readVerified(file))
        .then((found) => this.database.transact((trx) => this.record(trx, blobId, found)).then(() => found))
        .finally(() => this.runningScans.delete(blobId));
    this.runningScans.set(blobId, scanning);
    return scanning;
  }

  /** Says why clamd would call a file clean that it did not scan in full, or null if it would not. */
  async checkLimits(): Promise<string | null> {
    this.probe ??= new LimitProbe(this.requireConfig().address);
    const problem = await this.probe.run();
    this.isLax = problem !== null;
    return problem;
  }

  private requireConfig(): NonNullable<Config['scanner']> {
    if (!this.config) throw new AppError('no_scanner', 'There is no virus scanner. Set CLAMD_ADDRESS.');
    return this.config;
  }

  private async scanBytes(size: number, read: () => ByteSource): Promise<Finding> {
    const { address, maxSize } = this.requireConfig();
    // Past its MaxFileSize, clamd calls a file clean without looking.
    if (size > maxSize)
      return {
        verdict: 'unscannable',
        finding: `It is larger than the scanner's limit of ${formatBytes(maxSize)}`,
      };
    return scanWithClamd(address, read);
  }

  private async record(trx: Transaction, blobId: string, found: Finding): Promise<void> {
    const changed = await repository.saveVerdict(trx, blobId, found);
    if (changed && found.verdict !== 'clean')
      for (const tell of this.listeners) await tell(trx, blobId, found);
  }
}
