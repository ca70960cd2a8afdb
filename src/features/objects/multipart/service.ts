import {
  type Actor,
  confine,
  hasScope,
  type Leaver,
  ownerLimit,
  requireScopes,
} from '../../_core/auth/index.ts';
import type { SweepCounts, SweepOptions } from '../../_core/blobs/index.ts';
import { countRows, type Queries } from '../../_core/database/index.ts';
import { AppError, invalidField } from '../../_core/errors.ts';
import { isId, newId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { repeatUntilNone, yieldIfBusy } from '../../_core/jobs/pacing.ts';
import { requireBucket } from '../../assets/index.ts';
import { checkAttributes } from '../attributes.ts';
import { MAX_PAGE, walkKeys } from '../key-walk.ts';
import { observed } from '../md5.ts';
import { hiddenFolder } from '../reader.ts';
import type { Objects } from '../service.ts';
import type * as T from '../types.ts';
import { Completion } from './completion.ts';
import type { UploadRecord } from './repository.ts';
import * as repository from './repository.ts';
import {
  checkPartNumber,
  MAX_PARTS,
  nextExpiry,
  noSuchUpload,
  presentPart,
  presentUpload,
  requireOpen,
  requireOwn,
} from './rules.ts';
import { storePart } from './store-part.ts';

const MAX_UNFINISHED = 10_000;
const REMOVAL_PAGE = 100;

/** S3's multipart uploads. Their parts are staged in the store, and count against the quota. */
export class MultipartUploads {
  private readonly db: Queries;
  private readonly completion: Completion;

  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger'>,
    private readonly objects: Objects,
  ) {
    this.db = core.database.queries;
    this.completion = new Completion(core, objects.writer);
  }

  async create(actor: Actor, address: T.ObjectAddress, input: T.NewUpload): Promise<T.UploadInfo> {
    const target = await this.objects.writer.target(actor, address, checkAttributes(input));
    const { newAllowance } = await this.objects.writer.admit(actor, target, undefined);
    if ((await repository.countUnfinished(this.db, actor.userId)) >= MAX_UNFINISHED)
      throw new AppError(
        'too_many_uploads',
        `An account can have ${MAX_UNFINISHED} unfinished uploads. Complete or abort some.`,
      );
    const upload = {
      id: newId(),
      organisationId: actor.organisationId,
      userId: actor.userId,
      bucketId: target.bucket.id,
      key: target.key,
      attributes: target.attributes,
      checksumAlgorithm: input.checksumAlgorithm ?? null,
      checksumType: input.checksumType ?? null,
      size: 0,
      result: null,
      createdAt: new Date(),
      expiresAt: nextExpiry(),
    };
    await using allowance = newAllowance();
    await allowance.take(0);
    await allowance.spend(() => this.core.database.transact((trx) => repository.insertUpload(trx, upload)));
    return presentUpload({ ...upload, ownerName: actor.name }, address.key);
  }

  async get(actor: Actor, address: T.UploadAddress): Promise<T.UploadInfo> {
    return presentUpload(requireOpen(await this.find(actor, address)), address.key);
  }

  /** A part that is sent again replaces the earlier one. */
  async putPart(
    actor: Actor,
    address: T.UploadAddress,
    number: number,
    input: T.IncomingBytes,
  ): Promise<T.PartInfo> {
    checkPartNumber(number);
    const upload = requireOpen(await this.find(actor, address));
    requireOwn(actor, upload);
    const target = await this.objects.writer.target(actor, address, upload.attributes);
    const rules = await this.objects.writer.admit(actor, target, input.size);
    return presentPart(await storePart(this.core, { actor, upload, number, input, rules }));
  }

  async copyPart(
    actor: Actor,
    address: T.UploadAddress,
    number: number,
    input: T.PartCopyInput,
  ): Promise<T.PartInfo> {
    const { range, onChunk, verify } = input;
    await this.get(actor, address);
    const { object, record } = await this.objects.reader.openSource(actor, input.source);
    if (range && range.start > range.end) throw invalidField('range', 'The range ends before it starts.');
    if (range && range.end >= object.size)
      throw new AppError(
        'range_not_satisfiable',
        `The range lies outside the source's ${object.size} bytes.`,
      );
    const size = range ? range.end - range.start + 1 : object.size;
    const body = size === object.size ? this.core.ledger.readVerified(record) : object.read(range);
    return this.putPart(actor, address, number, {
      body: onChunk ? observed(body, onChunk) : body,
      size,
      verify,
    });
  }

  async listParts(
    actor: Actor,
    address: T.UploadAddress,
    { after = 0, limit: wanted = MAX_PAGE }: { after?: number; limit?: number },
  ): Promise<T.PartListing> {
    const upload = await this.get(actor, address);
    const limit = Math.min(wanted, MAX_PAGE);
    const parts = await repository.listParts(this.db, upload.uploadId, Math.min(after, MAX_PARTS), limit + 1);
    return { upload, parts: parts.slice(0, limit).map(presentPart), isTruncated: parts.length > limit };
  }

  async list(actor: Actor, bucketName: string, query: T.UploadQuery): Promise<T.UploadListing> {
    if (!hasScope(actor, 'write')) requireScopes(actor, ['read']);
    const { id: bucketId } = await requireBucket(this.db, actor, bucketName);
    const hidden = hiddenFolder(actor, query.prefix);
    const id = query.afterUploadId && isId(query.afterUploadId) ? query.afterUploadId : undefined;
    const { rows, prefixes, last } = await walkKeys<{ key: string; id?: string }, UploadRecord>(
      { ...query, prefix: hidden + (query.prefix ?? '') },
      query.after ? { key: hidden + query.after, id } : undefined,
      (range) => repository.listUploads(this.db, { bucketId, userId: ownerLimit(actor) }, range),
    );
    const shown = (key: string): string => key.slice(hidden.length);
    return {
      uploads: rows.map((row) => presentUpload(row, shown(row.key))),
      prefixes: prefixes.map(shown),
      next:
        typeof last === 'string' ? { key: shown(last) } : last && { key: shown(last.key), uploadId: last.id },
    };
  }

  /** Repeated with the same parts, it gives the same result. */
  async complete(actor: Actor, address: T.UploadAddress, input: T.CompleteInput): Promise<T.WriteResult> {
    const upload = await this.find(actor, address);
    requireOwn(actor, upload);
    return this.completion.complete(actor, address, upload, input);
  }

  async abort(actor: Actor, address: T.UploadAddress): Promise<void> {
    await this.remove(requireOpen(await this.find(actor, address)).id);
  }

  async sweep({ graceSeconds, dryRun }: SweepOptions): Promise<SweepCounts> {
    const doomed = repository.sweepable(this.db, graceSeconds === 0);
    return { expiredUploads: dryRun ? await countRows(doomed) : await this.removeAll(doomed) };
  }

  async removeOwned({ userId }: Leaver): Promise<void> {
    await this.removeAll(repository.begunBy(this.db, userId));
  }

  async removeInBucket(bucketId: string): Promise<void> {
    await this.removeAll(repository.inBucket(this.db, bucketId));
  }

  private async find(actor: Actor, { bucket, key, uploadId }: T.UploadAddress): Promise<UploadRecord> {
    requireScopes(actor, ['write']);
    const { id: bucketId } = await requireBucket(this.db, actor, bucket);
    const upload = isId(uploadId) ? await repository.findUpload(this.db, uploadId) : undefined;
    if (upload?.bucketId !== bucketId || upload.key !== confine(actor, key)) throw noSuchUpload();
    if (upload.userId !== (ownerLimit(actor) ?? upload.userId) || upload.expiresAt <= new Date())
      throw noSuchUpload();
    return upload;
  }

  private removeAll(uploads: repository.Selection): Promise<number> {
    return repeatUntilNone(async () => {
      const ids = await repository.firstIds(uploads, REMOVAL_PAGE);
      for (const id of ids) {
        await yieldIfBusy();
        await this.remove(id);
      }
      return ids.length;
    });
  }

  private remove(id: string): Promise<void> {
    return this.core.database.transact(async (trx) => {
      await repository.findUpload(trx, id);
      await this.completion.discardParts(trx, id);
      await repository.deleteUpload(trx, id);
    });
  }
}
