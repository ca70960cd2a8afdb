import type { Actor } from '../_core/auth/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import { checkType, requireUnlocked } from '../assets/index.ts';
import { confirmWriteAccess } from '../uploads/index.ts';
import { checkAttributes } from './attributes.ts';
import { checkWriteConditions, wholeSeconds } from './conditions.ts';
import { presentListed } from './presenter.ts';
import type { ObjectReader } from './reader.ts';
import { type ObjectRecord, saveDetails } from './repository.ts';
import type { CopyInput, ObjectAddress, WriteResult } from './types.ts';
import { type Digests, nameTheSetting, type ObjectWriter, type Target } from './writer.ts';

const ATTEMPTS = 5;

/** Copies objects. A copy is a second asset for the same blob, so no byte is read or written. */
export class ObjectCopier {
  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly reader: ObjectReader,
    private readonly writer: ObjectWriter,
  ) {}

  async copy(actor: Actor, address: ObjectAddress, input: CopyInput): Promise<WriteResult> {
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      const result = await this.tryCopy(actor, address, input);
      if (result) return result;
    }
    throw new AppError(
      'content_changed',
      'The source kept changing during the copy. Send the request again.',
    );
  }

  /** Returns nothing if the source was replaced between reading it and locking it. */
  private async tryCopy(
    actor: Actor,
    address: ObjectAddress,
    input: CopyInput,
  ): Promise<WriteResult | undefined> {
    const { object, record } = await this.reader.openSource(actor, input.source);
    const { headers, metadata } = input.replace ?? {
      headers: record.headers ?? {},
      metadata: object.metadata,
    };
    const attributes = checkAttributes({
      headers,
      metadata,
      tags: input.tags ?? object.tags,
      isPublic: input.isPublic,
    });
    const target = await this.writer.target(actor, address, attributes, input.conditions);
    const isOntoItself =
      target.bucket.id === record.bucketId &&
      target.key === (record.objectKey ?? record.folder + record.name);
    if (isOntoItself && !input.replace && !input.checksum)
      throw new AppError(
        'copy_onto_itself',
        "This copy request is illegal because it is trying to copy an object to itself without changing the object's metadata.",
      );
    const { limits, newAllowance } = await this.writer.admit(actor, target, record.size);
    const digests: Digests = {
      etag: object.etag,
      checksum: (await input.checksum?.(object)) ?? object.checksum,
      parts: input.checksum
        ? (object.parts?.map((part) => ({ ...part, checksum: null })) ?? null)
        : object.parts,
    };

    await using allowance = newAllowance();
    await allowance.take(0);
    return await allowance.spend(() =>
      this.core.database.transact(async (trx) => {
        const source = await this.reader.require(actor, input.source, trx);
        if (source.id !== record.id || source.version !== record.version) return undefined;
        const current = await confirmWriteAccess(trx, actor, source);
        if (isOntoItself) return this.rewriteDetails(trx, current, target, source, digests);
        const { blobId, size, mimeType, charset } = source;
        try {
          checkType(limits, mimeType);
        } catch (error) {
          nameTheSetting(error);
        }
        const content = { blobId, size, mimeType, charset, originalName: target.name };
        const { asset, result } = await this.writer.place(trx, current, target, content, digests);
        await confirmWriteAccess(trx, actor, asset);
        await allowance.settle(trx);
        return result;
      }, actor),
    );
  }

  /** The content stays, so this makes no new version and changes no URL. */
  private async rewriteDetails(
    trx: Transaction,
    actor: Actor,
    target: Target,
    record: ObjectRecord,
    digests: Digests,
  ): Promise<WriteResult> {
    requireUnlocked(record);
    checkWriteConditions(target.key, presentListed(record, target.key), target.conditions);
    const { headers = {}, metadata = {}, tags = [] } = target.attributes;
    const modifiedAt = wholeSeconds(new Date());
    await saveDetails(trx, record, { ...digests, headers, metadata, tags, modifiedAt });
    await this.writer.applyVisibility(trx, actor, target, record);
    return { etag: digests.etag, checksum: digests.checksum, size: record.size, lastModified: modifiedAt };
  }
}
