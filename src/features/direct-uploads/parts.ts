import type { Assembly, StagedPart } from '../_core/blobs/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import { Inspection } from '../uploads/index.ts';
import type { Inspections } from './inspections.ts';
import type { UploadRow } from './repository.ts';
import * as repository from './repository.ts';
import { partNumbers, requireOpen, sizeMismatch, sizeOfPart } from './rules.ts';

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

/** Gives each segment of a tus upload the number of the slot in which it starts. */
function numberBySlot(segments: StagedPart[], { partSize }: Assembly): StagedPart[] {
  let end = 0;
  return segments.map((segment) => {
    const number = Math.floor(end / partSize) + 1;
    end += segment.size;
    return { ...segment, number };
  });
}

/** An upload's bytes before it is completed. Each part lies in the upload's assembly, or is an object of its own. */
export class Parts {
  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger'>,
    private readonly inspections: Inspections,
  ) {}

  async arrived(upload: UploadRow): Promise<StagedPart[]> {
    const { staging } = this.core.ledger;
    const rows = await repository.listParts(this.core.database.queries, upload.id);
    const direct = rows.find((part) => part.size === null);
    const inStore = direct && (await staging.listUploadedSizes(direct));
    const parts = rows.flatMap((part) => {
      const size = part.size ?? inStore?.get(part.key);
      return size === undefined ? [] : [{ ...part, size }];
    });
    const assembly = await staging.assemblies.find(upload.id);
    if (assembly && upload.kind === 'tus') return numberBySlot(parts, assembly);
    if (!assembly?.isDirect) return parts;
    // A part with a key of its own was sent after the assembly closed, and replaces the one in there.
    const assembled = await staging.assemblies.listDirectParts(assembly);
    const all = [...assembled.map(({ number, size }) => ({ ...assembly.location, number, size })), ...parts];
    return [...new Map(all.map((part) => [part.number, part])).values()].sort((a, b) => a.number - b.number);
  }

  /** Returns the parts in order. Throws unless every part has arrived with the right size. */
  async requireAll(upload: UploadRow): Promise<StagedPart[]> {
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

  /** Stores a part that was sent to the service, and returns its SHA-256. It replaces any earlier one. */
  async put(upload: UploadRow, number: number, body: ByteSource): Promise<string> {
    const { staging } = this.core.ledger;
    const { id, organisationId, partSize } = upload;
    const size = sizeOfPart(upload, number);
    const isWholeFile = size === upload.size;
    const confirm = async (trx: Transaction): Promise<UploadRow> =>
      requireOpen(await repository.lockUpload(trx, id));
    const assembly = isWholeFile
      ? undefined
      : await staging.assemblies.open({ id, organisationId, partSize, confirm });
    const slot = assembly && (await staging.assemblies.claimSlot(assembly, number, size));

    using inspection = new Inspection(size);
    await using part = await staging.writePart(
      organisationId,
      inspection.watch(requireSize(body, size)),
      slot,
    );
    const { locationId } = part;
    const inspected = await inspection.finish();
    await part.keep(async (trx) => {
      await confirm(trx);
      for (const earlier of await repository.takeParts(trx, id, number))
        await staging.discardPart(trx, id, number, earlier);
      await repository.insertParts(trx, [{ organisationId, uploadId: id, number, locationId, size }]);
    });
    if (isWholeFile) this.inspections.remember(locationId, inspected);
    return inspected.sha256;
  }

  async discard(trx: Transaction, uploadId: string): Promise<void> {
    await this.core.ledger.staging.discardUpload(trx, uploadId, await repository.takeParts(trx, uploadId));
  }
}
