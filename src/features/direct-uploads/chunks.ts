import { MiB } from '../../shared/lib/bytes.ts';
import type { Assembly, WrittenPart } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Inspections } from './inspections.ts';
import type { UploadRow } from './repository.ts';
import * as repository from './repository.ts';
import { offsetMismatch, requireOpen, slotSizeFor } from './rules.ts';
import { bufferSegments, splitIntoSegments } from './segments.ts';

/** The body of one tus request. */
export interface Chunk {
  offset: number;
  /** Its Content-Length, if it has one. */
  length: number | undefined;
  body: AsyncIterable<Uint8Array>;
  /** Runs in the transaction that records each segment, and can refuse it by throwing. */
  onGrowth?(trx: Transaction, received: number): Promise<void>;
}

/** Records the next segment of the chunk. */
type Keep = (segment: WrittenPart) => Promise<void>;

/** Without an assembly, a chunk is stored in segments of this size. */
const SEGMENT_SIZE = 8 * MiB;
const MAX_SEGMENTS = 200_000;
/** This bounds a request's memory, and what a killed server loses. */
const SEGMENTS_IN_FLIGHT = 3;

/**
 * Stores the chunks of tus uploads. A segment that fills a slot of the upload's assembly is written
 * there, and any other becomes a staged object of its own.
 */
export class Chunks {
  constructor(
    private readonly core: Pick<Core, 'config' | 'database' | 'ledger'>,
    private readonly inspections: Inspections,
  ) {}

  /** Adds a chunk, keeping all that arrived even if its body breaks off, and returns the new offset. */
  async append(upload: UploadRow, chunk: Chunk): Promise<number> {
    const { id, size, isSizeDeferred } = upload;
    const assembly = await this.openAssembly(upload, chunk);
    // Only a file that comes in one chunk uses the hashing thread, whose state cannot wait for another request.
    const isWholeFile = !isSizeDeferred && chunk.length === size;
    using inspection = this.inspections.resume(id, chunk.offset, isWholeFile ? size : undefined);
    const body = inspection?.watch(chunk.body) ?? chunk.body;
    let received = chunk.offset;
    const keep: Keep = async (segment) => {
      await segment.keep(async (trx) => {
        await this.record(trx, upload, received, segment);
        await chunk.onGrowth?.(trx, received + segment.size);
      });
      received += segment.size;
    };
    try {
      if (assembly) await this.storeInAssembly(upload, assembly, { ...chunk, body }, keep);
      else await this.storeApart(upload, body, keep);
      return received;
    } finally {
      if (inspection?.size === received) {
        if (!isWholeFile) this.inspections.suspend(id, inspection);
        else if (received === size) this.inspections.remember(id, await inspection.finish());
      }
    }
  }

  private openAssembly(upload: UploadRow, { offset, length }: Chunk): Promise<Assembly | undefined> {
    const { id, organisationId, size, isSizeDeferred } = upload;
    const { assemblies } = this.core.ledger.staging;
    const largest = isSizeDeferred ? this.core.config.uploads.maxSize : size;
    const partSize = slotSizeFor(largest, length ?? largest);
    // A file of one segment needs no assembly, and one that is half stored would gain little from it.
    const isWorthIt = partSize < largest && partSize <= (length ?? largest) && offset < largest / 2;
    if (!isWorthIt) return assemblies.find(id);
    const confirm = async (trx: Transaction): Promise<UploadRow> =>
      requireOpen(await repository.lockUpload(trx, id));
    return assemblies.open({ id, organisationId, partSize, confirm });
  }

  private async storeApart(upload: UploadRow, body: AsyncIterable<Uint8Array>, keep: Keep): Promise<void> {
    for await (const bytes of splitIntoSegments(body, SEGMENT_SIZE)) {
      await using segment = await this.core.ledger.staging.writePart(upload.organisationId, bytes);
      await keep(segment);
    }
  }

  /** Receives each segment while those before it are written, and records them in order. */
  private storeInAssembly(upload: UploadRow, assembly: Assembly, chunk: Chunk, keep: Keep): Promise<void> {
    const { staging } = this.core.ledger;
    const { partSize } = assembly;
    const layout = { offset: chunk.offset, size: partSize, inFlight: SEGMENTS_IN_FLIGHT };
    return bufferSegments(chunk.body, layout, async (bytes, start, earlier) => {
      const isLast = !upload.isSizeDeferred && start + bytes.length === upload.size;
      const fillsSlot = start % partSize === 0 && (bytes.length === partSize || isLast);
      const slot = fillsSlot
        ? await staging.assemblies.claimSlot(assembly, start / partSize + 1, bytes.length)
        : undefined;
      await using segment = await staging.writePart(upload.organisationId, [bytes], slot);
      await earlier;
      await keep(segment);
    });
  }

  private async record(
    trx: Transaction,
    { id: uploadId, organisationId }: UploadRow,
    offset: number,
    { locationId, size }: WrittenPart,
  ): Promise<void> {
    // Under the row's lock, so that two writers cannot both add at one offset, even on two nodes.
    if (requireOpen(await repository.lockUpload(trx, uploadId)).received !== offset) throw offsetMismatch();
    const number = (await repository.lastPartNumber(trx, uploadId)) + 1;
    if (number > MAX_SEGMENTS) {
      throw new AppError(
        'too_many_chunks',
        `An upload can have ${MAX_SEGMENTS} chunks. Start again with larger ones.`,
      );
    }
    await repository.insertParts(trx, [{ organisationId, uploadId, number, locationId, size }]);
    await repository.updateUpload(trx, uploadId, { received: offset + size });
  }
}
