import { KiB } from '../../shared/lib/bytes.ts';
import type { Ledger, StagedPart, StagedRange, WriteBatch, Written } from '../_core/blobs/index.ts';
import { freeable } from '../_core/memory/chunks.ts';
import { doneWith } from '../_core/memory/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import type { TypeDetector } from './detection/index.ts';
import { type Inspected, Inspection } from './inspection.ts';

export interface StagedFileSource {
  uploadId: string;
  parts: StagedPart[];
  /** Given only if this process saw all the bytes arrive, and no client can have changed them since. */
  inspected?: Inspected;
  /** Passes on the file's bytes when they are read, and can refuse them by throwing. */
  check?(bytes: ByteSource): ByteSource;
}

/** Streaming a smaller file costs less than asking the store for a copy. */
const COPY_FROM = 64 * KiB;

/** A body for `ingest` whose bytes are already in a store. It is copied there if possible, or else streamed. */
export class StagedFile implements AsyncIterable<Uint8Array> {
  private ranges: Promise<StagedRange[]> | undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly source: StagedFileSource,
  ) {}

  async *[Symbol.asyncIterator](): AsyncGenerator<Uint8Array> {
    yield* this.checked(freeable(this.ledger.staging.read(await this.gather())));
  }

  /**
   * Copies the file to a key that no client knows, and inspects that copy, since a client may still write
   * the staged keys. Returns nothing if the file must be streamed.
   */
  async copyInto(batch: WriteBatch): Promise<{ original: Written; detector: TypeDetector } | undefined> {
    const size = this.source.parts.reduce((sum, part) => sum + part.size, 0);
    const copy = size < COPY_FROM ? undefined : await batch.copy(await this.gather());
    if (!copy) return undefined;
    const { detector, ...measured } =
      this.source.inspected ?? (await this.inspect(this.ledger.readWritten(copy)));
    return { original: batch.addCopy({ ...copy, ...measured }), detector };
  }

  private gather(): Promise<StagedRange[]> {
    this.ranges ??= this.ledger.staging.gather(this.source.uploadId, this.source.parts);
    return this.ranges;
  }

  private checked(bytes: ByteSource): ByteSource {
    return this.source.check?.(bytes) ?? bytes;
  }

  private async inspect(bytes: AsyncIterable<Uint8Array>): Promise<Inspected> {
    // The store is read in the background, so a thread for the hash would only add a copy.
    using inspection = new Inspection();
    for await (const chunk of this.checked(freeable(bytes))) {
      await inspection.see(chunk);
      doneWith(chunk);
    }
    return await inspection.finish();
  }
}
