import { MiB } from '../../shared/lib/bytes.ts';
import type { Location, Written } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import type { UploadRow } from './repository.ts';
import * as repository from './repository.ts';
import { offsetMismatch, partNumbers, requireOpen, sizeMismatch, sizeOfPart } from './rules.ts';
import { splitIntoSegments } from './segments.ts';

export interface ArrivedPart extends Location {
  number: number;
  size: number;
}

/** A tus upload is stored in segments of this size, so a killed server loses at most one. */
const SEGMENT_SIZE = 8 * MiB;
const MAX_SEGMENTS = 200_000;
const NAMED_MISSING_PARTS = 20;

async function* requireSize(body: ByteSource, expected: number): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > expected) throw sizeMismatch('The body', expected, 'more');
    yield chunk;
  }
  if (size < expected) throw sizeMismatch('The body', expected, size);
}

/** An upload's bytes before it is completed. Each part is an object of its own, on any driver. */
export class Parts {
  constructor(private readonly core: Pick<Core, 'database' | 'ledger'>) {}

  async arrived(upload: UploadRow): Promise<ArrivedPart[]> {
    const parts = await repository.listParts(this.core.database.queries, upload.id);
    const direct = parts.find((part) => part.size === null);
    const inStore = direct && (await this.core.ledger.staging.listUploadedSizes(direct));
    return parts.flatMap((part) => {
      const size = part.size ?? inStore?.get(part.key);
      return size === undefined ? [] : [{ ...part, size }];
    });
  }

  /** Returns the parts in order. Throws unless every part has arrived with the right size. */
  async requireAll(upload: UploadRow): Promise<Location[]> {
    if (upload.isSizeDeferred)
      throw new AppError(
        'bytes_missing',
        "The file's size has not been declared. Send Upload-Length with a PATCH.",
      );
    const parts = await this.arrived(upload);
    if (
      upload.kind === 'tus' ? upload.received < upload.size : upload.kind === 'single' && parts.length === 0
    ) {
      throw new AppError(
        'bytes_missing',
        "The file's bytes have not arrived. Send them, then complete the upload.",
      );
    }
    if (upload.kind === 'tus') return parts;

    const present = new Set(parts.map((part) => part.number));
    const missing = partNumbers(upload).filter((number) => !present.has(number));
    if (missing.length > 0) {
      const named =
        missing.slice(0, NAMED_MISSING_PARTS).join(', ') +
        (missing.length > NAMED_MISSING_PARTS ? ' and more' : '');
      throw new AppError('part_missing', `These parts have not arrived: ${named}.`, {
        details: { missing },
      });
    }
    const wrong = parts.find((part) => part.size !== sizeOfPart(upload, part.number));
    if (wrong)
      throw sizeMismatch(
        upload.kind === 'single' ? 'The file' : `Part ${wrong.number}`,
        sizeOfPart(upload, wrong.number),
        wrong.size,
      );
    return parts;
  }

  /** Stores a part that was sent to the service. A part that is sent again replaces the earlier one. */
  async put(upload: UploadRow, number: number, body: ByteSource): Promise<Written> {
    await using batch = this.core.ledger.begin(upload.organisationId);
    const written = await batch.write(requireSize(body, sizeOfPart(upload, number)));
    await batch.stage(written, async (trx) => {
      requireOpen(await repository.lockUpload(trx, upload.id));
      await this.discard(trx, upload.id, number);
      await this.record(trx, upload, number, written);
    });
    return written;
  }

  /**
   * Adds bytes at `offset`, keeping all that arrived even if `body` breaks off, and returns the new offset.
   * `onGrowth` runs in the transaction that records each segment, and can refuse it by throwing.
   */
  async append(
    upload: UploadRow,
    offset: number,
    body: AsyncIterable<Uint8Array>,
    onGrowth?: (trx: Transaction, received: number) => Promise<void>,
  ): Promise<number> {
    let received = offset;
    for await (const segment of splitIntoSegments(body, SEGMENT_SIZE)) {
      await using batch = this.core.ledger.begin(upload.organisationId);
      const written = await batch.write(segment);
      await batch.stage(written, async (trx) => {
        await this.recordSegment(trx, upload, received, written);
        await onGrowth?.(trx, received + written.size);
      });
      received += written.size;
    }
    return received;
  }

  async discard(trx: Transaction, uploadId: string, number?: number): Promise<void> {
    await this.core.ledger.staging.discard(trx, await repository.takeParts(trx, uploadId, number));
  }

  private async recordSegment(
    trx: Transaction,
    upload: UploadRow,
    offset: number,
    written: Written,
  ): Promise<void> {
    // Under the row's lock, so that two writers cannot both add at one offset, even on two nodes.
    if (requireOpen(await repository.lockUpload(trx, upload.id)).received !== offset) throw offsetMismatch();
    const number = (await repository.lastPartNumber(trx, upload.id)) + 1;
    if (number > MAX_SEGMENTS) {
      throw new AppError(
        'too_many_chunks',
        `An upload can have ${MAX_SEGMENTS} chunks. Start again with larger ones.`,
      );
    }
    await this.record(trx, upload, number, written);
    await repository.updateUpload(trx, upload.id, { received: offset + written.size });
  }

  private record(
    trx: Transaction,
    { id, organisationId }: UploadRow,
    number: number,
    written: Written,
  ): Promise<void> {
    return repository.insertParts(trx, [
      { organisationId, uploadId: id, number, locationId: written.id, size: written.size },
    ]);
  }
}
