import type { Actor } from '../../_core/auth/index.ts';
import type { Transaction } from '../../_core/database/index.ts';
import { AppError, hasCode } from '../../_core/errors.ts';
import type { Core } from '../../_core/index.ts';
import { yieldIfBusy } from '../../_core/jobs/pacing.ts';
import type { ByteSource } from '../../_core/storage/index.ts';
import { StagedFile } from '../../uploads/index.ts';
import { MAX_PAGE } from '../key-walk.ts';
import { observed } from '../md5.ts';
import type { CompleteInput, UploadAddress, WriteResult } from '../types.ts';
import type { ObjectWriter } from '../writer.ts';
import {
  findUpload,
  listParts,
  type StagedPart,
  takeParts,
  type UploadRecord,
  updateUpload,
} from './repository.ts';
import {
  chooseParts,
  distinctParts,
  multipartEtag,
  noSuchUpload,
  presentPart,
  presentUpload,
  requireOpen,
} from './rules.ts';
import { verifyParts } from './verify.ts';

/** How long a repeated request to complete gets the first one's response. */
const REMEMBERED_MS = 3600_000;

function earlierResult(upload: UploadRecord | undefined, etag: string): WriteResult | undefined {
  const result = upload?.result;
  if (!result) return undefined;
  if (result.etag !== etag) throw noSuchUpload();
  return { ...result, lastModified: new Date(result.lastModified) };
}

/** Joins an upload's parts into an object, which ingest copies to a new key and reads once. */
export class Completion {
  private readonly underWay = new Map<string, Promise<unknown>>();

  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger'>,
    private readonly writer: ObjectWriter,
  ) {}

  async complete(
    actor: Actor,
    address: UploadAddress,
    upload: UploadRecord,
    input: CompleteInput,
  ): Promise<WriteResult> {
    const parts = distinctParts(input.parts);
    const etag = multipartEtag(parts.map((part) => part.etag));
    const findEarlier = async (): Promise<WriteResult | undefined> =>
      earlierResult(await findUpload(this.core.database.queries, upload.id), etag);

    // A client that loses patience asks again, and must not make the server join the parts twice.
    while (this.underWay.has(upload.id)) await this.underWay.get(upload.id);
    const work = findEarlier().then(
      (earlier) => earlier ?? this.join(actor, address, upload, { ...input, parts }, etag),
    );
    this.underWay.set(
      upload.id,
      work.catch(() => {}).then(() => this.underWay.delete(upload.id)),
    );
    try {
      return await work;
    } catch (error) {
      // Another node may have completed it meanwhile, and removed the parts.
      const earlier = await findEarlier();
      if (earlier) return earlier;
      if (!hasCode(error, 'object_missing')) throw error;
      throw new AppError(
        'invalid_part',
        'A part was replaced or removed while the upload was being completed.',
      );
    }
  }

  async discardParts(trx: Transaction, uploadId: string): Promise<void> {
    const locationIds = (await takeParts(trx, uploadId)).map(({ locationId }) => locationId);
    await this.core.ledger.staging.discardUpload(trx, uploadId, locationIds);
  }

  private async join(
    actor: Actor,
    address: UploadAddress,
    upload: UploadRecord,
    input: CompleteInput,
    etag: string,
  ): Promise<WriteResult> {
    const chosen = chooseParts(input.parts, await this.allParts(upload.id));
    const size = chosen.reduce((sum, part) => sum + part.size, 0);
    const target = await this.writer.target(actor, address, upload.attributes, input.conditions);
    await this.writer.admit(actor, target, size);
    await this.writer.checkConditions(actor, target);
    const described = [presentUpload(upload, address.key), chosen.map(presentPart)] as const;
    input.onAccepted?.(...described);

    const check = (bytes: ByteSource): ByteSource =>
      observed(verifyParts(bytes, chosen), (chunk) => input.onChunk?.(chunk));
    return this.writer.ingest(actor, target, {
      body: new StagedFile(this.core.ledger, { uploadId: upload.id, parts: chosen, check }),
      size,
      isCounted: true,
      digest: () => ({
        etag,
        checksum: input.verify?.(...described) ?? null,
        parts: chosen.map(({ number, size, checksum }) => ({ number, size, checksum })),
      }),
      onCommit: async (trx, result) => {
        requireOpen(await findUpload(trx, upload.id));
        await this.discardParts(trx, upload.id);
        const expiresAt = new Date(Date.now() + REMEMBERED_MS);
        await updateUpload(trx, upload.id, { result: JSON.stringify(result), size: 0, expiresAt });
      },
    });
  }

  private async allParts(uploadId: string): Promise<StagedPart[]> {
    const parts: StagedPart[] = [];
    for (;;) {
      await yieldIfBusy();
      const page = await listParts(this.core.database.queries, uploadId, parts.at(-1)?.number ?? 0, MAX_PAGE);
      parts.push(...page);
      if (page.length < MAX_PAGE) return parts;
    }
  }
}
