import { formatBytes } from '../../shared/lib/bytes.ts';
import { cleanName } from '../../shared/lib/names.ts';
import type { Actor, Leaver } from '../_core/auth/index.ts';
import type { SweepCounts, SweepOptions } from '../_core/blobs/index.ts';
import type { Queries } from '../_core/database/index.ts';
import { AppError, invalidField } from '../_core/errors.ts';
import { isId, newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import { type Assets, checkSize, requireBucket } from '../assets/index.ts';
import type { Asset } from '../assets/schemas.ts';
import type { Uploads } from '../uploads/index.ts';
import type { UploadOptions } from '../uploads/schemas.ts';
import { type Chunk, Chunks } from './chunks.ts';
import { Cleanup } from './cleanup.ts';
import { Completion } from './completion.ts';
import { Grants } from './grants.ts';
import { Inspections } from './inspections.ts';
import { Parts } from './parts.ts';
import type { UploadRow } from './repository.ts';
import * as repository from './repository.ts';
import * as rules from './rules.ts';
import type { ArrivedParts, PresignedParts, PresignedPut, PresignRequest } from './schemas.ts';
import { serialiseOptions } from './stored-options.ts';

export type Announcement = Pick<UploadRow, 'kind' | 'filename' | 'size' | 'options'> &
  Partial<Pick<UploadRow, 'id' | 'contentType' | 'sha256' | 'tusMetadata' | 'isSizeDeferred'>>;

export interface SignedPut {
  key: string;
  number: string;
  query: URLSearchParams;
  contentType: string | null;
  size: number | undefined;
  body: ByteSource;
}

/** Uploads that take several requests. The size and hash that a client announces are verified on completion. */
export class DirectUploads {
  private readonly db: Queries;
  private readonly parts: Parts;
  private readonly chunks: Chunks;
  private readonly grants: Grants;
  private readonly completion: Completion;
  private readonly cleanup: Cleanup;

  constructor(
    private readonly core: Pick<Core, 'auth' | 'config' | 'database' | 'jobs' | 'ledger' | 'secret'>,
    private readonly uploads: Uploads,
    private readonly assets: Assets,
  ) {
    this.db = core.database.queries;
    const inspections = new Inspections();
    this.parts = new Parts(core, inspections);
    this.chunks = new Chunks(core, inspections);
    this.cleanup = new Cleanup(core, this.parts);
    this.grants = new Grants(core);
    this.completion = new Completion(core, uploads, this.parts, inspections);
  }

  /** Checks limits and policy before any byte is sent. */
  async begin(actor: Actor, announced: Announcement): Promise<UploadRow> {
    const { kind, size, filename } = announced;
    // An app's default bucket changes with its rights, so the bucket is fixed when the upload begins.
    const { name: bucket } = await requireBucket(this.db, actor, announced.options.bucket);
    const options = { ...announced.options, bucket };
    const { destination, newAllowance } = await this.uploads.admit(actor, filename, size, options);
    await this.uploads.checkPreconditions(actor, { ...destination, preconditions: options.preconditions });
    if (kind === 'single' && size > rules.MAX_SINGLE_PUT) {
      throw new AppError(
        'multipart_required',
        `One PUT can carry ${formatBytes(rules.MAX_SINGLE_PUT)}. Ask for "multipart": true.`,
      );
    }
    if ((await repository.countUnfinished(this.db, actor.userId)) >= rules.MAX_UNFINISHED) {
      const message = `An account can have ${rules.MAX_UNFINISHED} unfinished uploads. Complete or abort some first.`;
      throw new AppError('too_many_uploads', message, { retryAfter: 60 });
    }
    const upload: UploadRow = {
      id: announced.id ?? newId(),
      organisationId: actor.organisationId,
      userId: actor.userId,
      grant: actor.grant ?? null,
      kind,
      state: 'open',
      filename: cleanName(filename),
      contentType: announced.contentType?.trim() || 'application/octet-stream',
      size,
      isSizeDeferred: announced.isSizeDeferred ?? false,
      sha256: announced.sha256?.toLowerCase() ?? null,
      options: JSON.parse(serialiseOptions(options)),
      partSize: kind === 'multipart' ? rules.partSizeFor(size) : size,
      received: 0,
      tusMetadata: announced.tusMetadata ?? null,
      failure: null,
      assetId: null,
      expiresAt: new Date(Date.now() + rules.LIFETIME_MS),
    };
    // The upload's row already counts against the quota, so no separate space is reserved.
    await using allowance = newAllowance();
    await allowance.take(0);
    await allowance.spend(() =>
      this.core.database.transact(async (trx) => {
        await repository.insertUpload(trx, upload);
        await allowance.settle(trx);
        if (kind !== 'tus' && !this.grants.canAssemble(upload)) await this.grants.reserve(trx, upload);
      }),
    );
    return upload;
  }

  async presign(
    actor: Actor,
    request: PresignRequest,
    options: UploadOptions,
  ): Promise<PresignedPut | PresignedParts> {
    const { filename, contentType, size, sha256, multipart } = request;
    const upload = await this.begin(actor, {
      kind: multipart ? 'multipart' : 'single',
      filename,
      contentType,
      size,
      sha256,
      options,
    });
    if (this.grants.canAssemble(upload)) await this.grants.reserveAssembly(upload);
    return this.grants.issue(actor, upload, rules.partNumbers(upload));
  }

  /** Finds one of the actor's own uploads. Not even an admin can see or continue someone else's. */
  async find(actor: Actor, key: string, protocol?: 'tus' | 'presigned'): Promise<UploadRow> {
    const upload = isId(key) ? await repository.findUpload(this.db, key) : undefined;
    const otherProtocol = protocol && (upload?.kind === 'tus') !== (protocol === 'tus');
    const isOwn =
      upload?.userId === actor.userId && Bun.deepEquals(upload.grant?.endUser, actor.grant?.endUser);
    if (!isOwn || otherProtocol) throw rules.uploadNotFound();
    return rules.requireLive(upload);
  }

  async freshUrls(
    actor: Actor,
    key: string,
    numbers: number[] | undefined,
  ): Promise<PresignedPut | PresignedParts> {
    const upload = rules.requireOpen(await this.find(actor, key, 'presigned'));
    await requireBucket(this.db, actor, upload.options.bucket);
    const all = rules.partNumbers(upload);
    if (numbers?.some((number) => number > all.length))
      throw invalidField('numbers', `This upload's parts are numbered 1 to ${all.length}.`);
    return this.grants.issue(actor, upload, numbers ?? all);
  }

  async arrived(actor: Actor, key: string): Promise<ArrivedParts> {
    const upload = await this.find(actor, key, 'presigned');
    const { state, size, partSize, expiresAt } = upload;
    const parts = (await this.parts.arrived(upload)).map(({ number, size }) => ({ number, size }));
    return { key, state, size, partSize, parts, expiresAt: expiresAt.toISOString() };
  }

  /** Takes a PUT to one of our own presigned URLs, and returns its SHA-256. */
  async put({ key, number, query, contentType, size, body }: SignedPut): Promise<string> {
    this.grants.verify(key, number, query);
    const upload = rules.requireOpen(await repository.findUpload(this.db, key));
    const expected = rules.sizeOfPart(upload, Number(number));
    if (size !== undefined && size !== expected) throw rules.sizeMismatch('The body', expected, size);
    if (upload.kind === 'single' && contentType !== upload.contentType) {
      throw new AppError(
        'content_type_mismatch',
        `This URL takes only "Content-Type: ${upload.contentType}".`,
      );
    }
    return this.parts.put(upload, Number(number), body);
  }

  async append(actor: Actor, key: string, chunk: Chunk): Promise<number> {
    const upload = await this.find(actor, key, 'tus');
    await requireBucket(this.db, actor, upload.options.bucket);
    if (!upload.isSizeDeferred) return this.chunks.append(upload, chunk);
    // No space is reserved for an upload of unknown size, so each segment is checked as it is recorded.
    const { limits, newAllowance } = await this.uploads.admit(
      actor,
      upload.filename,
      chunk.offset,
      upload.options,
    );
    await using allowance = newAllowance();
    return await this.chunks.append(upload, {
      ...chunk,
      async onGrowth(trx, size) {
        checkSize(limits, size);
        await repository.updateUpload(trx, upload.id, { size });
        await allowance.settle(trx);
      },
    });
  }

  /** Sets the size of a tus upload whose length was deferred, and reserves the rest of its space. */
  async declareSize(actor: Actor, key: string, size: number): Promise<void> {
    const { filename, options } = await this.find(actor, key, 'tus');
    const { newAllowance } = await this.uploads.admit(actor, filename, size, options);
    await using allowance = newAllowance();
    await this.core.database.transact(async (trx) => {
      const { isSizeDeferred, received } = rules.requireOpen(await repository.lockUpload(trx, key));
      if (!isSizeDeferred || received > size) throw rules.offsetMismatch();
      await repository.updateUpload(trx, key, { size, isSizeDeferred: false });
      await allowance.settle(trx);
    });
  }

  /** Declares the size if it is still deferred, so that a call to complete the upload can be repeated. */
  async confirmSize(actor: Actor, key: string, size: number): Promise<void> {
    if ((await this.find(actor, key)).isSizeDeferred) await this.declareSize(actor, key, size);
  }

  /** Returns no asset if a job is still completing the upload after `waitMs`. `options` override those given at the start. */
  async complete(
    actor: Actor,
    key: string,
    waitMs: number,
    options: UploadOptions = {},
  ): Promise<{ asset?: Asset; isFirst: boolean }> {
    let found = await this.find(actor, key);
    if (found.state === 'open' && Object.keys(options).length > 0) {
      const merged = { ...found.options, ...options, bucket: options.bucket || found.options.bucket };
      await this.uploads.admit(actor, found.filename, found.size, merged);
      await repository.updateUpload(this.db, key, { options: serialiseOptions(merged) });
      found = { ...found, options: merged };
    }
    const { upload, isFirst } = await this.completion.complete(actor, found, waitMs);
    if (upload.state !== 'completed') return { isFirst };
    if (!upload.assetId)
      throw new AppError('asset_deleted', 'The upload was completed, and its asset has since been deleted.');
    return { asset: await this.assets.uploadResult(actor, upload.assetId, upload.sha256), isFirst };
  }

  /** Aborting a completed upload only deletes its record. Its asset stays. */
  async abort(actor: Actor, key: string): Promise<void> {
    await this.cleanup.remove((await this.find(actor, key)).id);
  }

  async sweep(options: SweepOptions): Promise<SweepCounts> {
    return { expiredUploads: await this.cleanup.removeExpired(options) };
  }

  async removeOwned({ userId }: Leaver): Promise<void> {
    await this.cleanup.removeOwned(userId);
  }
}
