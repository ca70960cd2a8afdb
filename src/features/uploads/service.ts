import { cleanName, fileExtension } from '../../shared/lib/names.ts';
import type { Actor } from '../_core/auth/index.ts';
import { keepVariants, type SweepOptions, type WriteBatch, type Written } from '../_core/blobs/index.ts';
import { isUniqueViolation, type Row, type Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import type { Preconditions } from '../_core/input/preconditions.ts';
import type { Finding } from '../_core/scanner/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import {
  type AssetRow,
  type Assets,
  checkDestinationPreconditions,
  checkFolderLength,
  checkName,
  checkSize,
  checkType,
  type Destination,
  noteQuarantine,
  placeAsset,
  placeFor,
  requireBucket,
  requireMayPublish,
  requireRoomForFile,
} from '../assets/index.ts';
import type { Asset, UploadLimits } from '../assets/schemas.ts';
import type { Allowance, Plans } from '../plans/index.ts';
import { Conversions, type Converted, hasEveryVariant } from './conversion.ts';
import { type FileType, TypeDetector } from './detection/index.ts';
import { forgetOldKeys, hashBody, replayedAssetId, scopedKey } from './idempotency.ts';
import { limitsFor } from './limits.ts';
import { findIdempotencyKey, insertIdempotencyKey } from './repository.ts';
import { confirmWriteAccess } from './rights.ts';
import type { UploadOptions, UploadTarget } from './schemas.ts';

export interface UploadInput {
  filename: string;
  body: ByteSource;
  /** The size that the sender announced, if any. */
  size?: number;
  /** Set for a form: about how large its file is at least. */
  leastSize?: number;
  /** Whether the plan counted it, and reserved its space, when it began. */
  isCounted?: boolean;
  /** Asked before the body is read and again after, since a form's fields may follow its file. */
  options(): UploadOptions;
  idempotencyKey?: string;
  replaces?: Destination['replaces'];
  preconditions?: Preconditions;
  /** Refuses, by throwing, bytes that are not what was announced. */
  verify?(received: { size: number; sha256: string }): void;
  /** Runs in the transaction that makes the asset. Throwing undoes the upload. */
  onCommit?(trx: Transaction, asset: AssetRow): Promise<void>;
}

export interface UploadRules {
  destination: Destination;
  limits: UploadLimits;
  newAllowance(): Allowance;
}

/** An upload whose original is durable and not yet visible. */
interface StoredUpload {
  actor: Actor;
  incoming: UploadInput;
  batch: WriteBatch;
  original: Written;
  type: FileType;
  destination: Destination;
  allowance: Allowance;
  scan: Finding | undefined;
}

/** The copies that an upload meant to share were deleted before it could commit. */
class CopiesGone extends Error {}

async function* enforceSizeLimit(
  body: ByteSource,
  limits: UploadLimits,
  see?: (chunk: Uint8Array, soFar: number) => Promise<void> | undefined,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    checkSize(limits, size);
    await see?.(chunk, size);
    yield chunk;
  }
}

/** The one way in: count, hash, detect the type, apply policy, commit. */
export class Uploads {
  private readonly conversions: Conversions;

  constructor(
    private readonly core: Core,
    private readonly assets: Assets,
    private readonly plans: Plans,
  ) {
    this.conversions = new Conversions(core);
  }

  /** What a client needs to know to pick a way, and to check a file before it sends. */
  async target(actor: Actor, bucketName?: string): Promise<UploadTarget> {
    const { config, database, ledger } = this.core;
    const { plan, ...standing } = await this.plans.standing(actor);
    const { quota, uploader } = plan;
    const space = quota === null ? undefined : await this.plans.space(actor);
    return {
      ...limitsFor(config, plan, await requireBucket(database.queries, actor, bucketName), actor.grant),
      ...standing,
      isDirect: await ledger.staging.isDirect(actor.organisationId),
      plan: plan.name,
      uploader,
      quota,
      spaceLeft: space ? Math.max(0, (quota ?? 0) - space.usedBytes - space.reservedBytes) : null,
    };
  }

  /** Applies every rule that needs no bytes. With `mayMove`, not those of a bucket that was not named, since one still may be. */
  async admit(
    actor: Actor,
    filename: string,
    size: number | undefined,
    options: UploadOptions,
    mayMove = false,
  ): Promise<UploadRules> {
    const { isPublic, overwrite = false, temporary = false } = options;
    const plan = await this.plans.forUpload(actor);
    const name = cleanName(filename);
    const place = placeFor(actor, options.path ?? '', name);
    const bucket = await requireBucket(this.core.database.queries, actor, options.bucket);
    const ruling = mayMove && !options.bucket ? undefined : bucket;
    const limits = limitsFor(this.core.config, plan, ruling, actor.grant);
    checkSize(limits, size ?? 0);
    checkName(limits, name);
    checkName(limits, place.name);
    checkFolderLength(place.folder);
    if (isPublic && ruling) requireMayPublish(ruling);
    if (ruling)
      await requireRoomForFile(this.core.database.queries, {
        bucketId: bucket.id,
        ownerId: actor.userId,
        path: place.folder,
      });
    // The record that takes a temporary upload decides whether it is public.
    const isPublicByDefault = bucket.isPublic === true && !temporary;
    return {
      destination: { ...place, bucketId: bucket.id, isPublic, isPublicByDefault, overwrite, temporary },
      limits,
      newAllowance: () => this.plans.allowance(actor, plan),
    };
  }

  async ingest(actor: Actor, incoming: UploadInput): Promise<Asset> {
    const { filename, size, leastSize } = incoming;
    const early = await this.admit(actor, filename, size, incoming.options(), leastSize !== undefined);
    const detector = new TypeDetector();
    const first = await this.firstUse(actor, incoming);
    if (first)
      return this.assets.uploadResult(
        actor,
        replayedAssetId(first, await hashBody(enforceSizeLimit(incoming.body, early.limits))),
        first.sha256,
      );

    // A form's fields may still name another path, so its preconditions wait for the commit.
    const { replaces, preconditions } = incoming;
    if (replaces || leastSize === undefined)
      await this.checkPreconditions(actor, { ...early.destination, replaces, preconditions });

    await using allowance = early.newAllowance();
    if (!incoming.isCounted) await allowance.take(size ?? leastSize ?? 0);
    await using batch = this.core.ledger.begin(actor.organisationId);
    const original = await batch.write(
      enforceSizeLimit(incoming.body, early.limits, (chunk, soFar) => {
        detector.see(chunk);
        return incoming.isCounted ? undefined : allowance.cover(soFar);
      }),
      size ?? leastSize,
    );
    incoming.verify?.(original);
    const { destination, limits } = await this.admit(actor, filename, original.size, incoming.options());
    const type = await detector.finish(fileExtension(destination.name) || fileExtension(cleanName(filename)));
    checkType(limits, type.mimeType);
    const scan = await this.core.scanner.scanUpload(original);
    try {
      return await allowance.spend(() =>
        this.convertAndCommit({ actor, incoming, batch, original, type, destination, allowance, scan }),
      );
    } catch (error) {
      const winner = isUniqueViolation(error) ? await this.firstUse(actor, incoming) : undefined;
      if (!winner) throw error;
      return await this.assets.uploadResult(actor, replayedAssetId(winner, original.sha256), winner.sha256);
    }
  }

  /** Refuses early an upload whose preconditions are already false. The commit checks them again. */
  checkPreconditions(actor: Actor, destination: Destination): Promise<void> {
    return checkDestinationPreconditions(this.core.database.queries, actor, destination);
  }

  /** The asset that an earlier request with this Idempotency-Key made. */
  async firstResult(actor: Actor, idempotencyKey: string | undefined): Promise<Asset | undefined> {
    const first = await this.firstUse(actor, { idempotencyKey });
    return first && this.assets.get(actor, first.assetId);
  }

  async remember(
    trx: Transaction,
    actor: Actor,
    key: string | undefined,
    result: { assetId: string; sha256: string },
  ): Promise<void> {
    const { organisationId, userId } = actor;
    if (key)
      await insertIdempotencyKey(trx, {
        organisationId,
        userId,
        key: scopedKey(actor, key),
        ...result,
        createdAt: new Date(),
      });
  }

  async sweep({ dryRun }: SweepOptions): Promise<void> {
    if (!dryRun) await forgetOldKeys(this.core.database.queries);
  }

  private async firstUse(
    actor: Actor,
    { idempotencyKey }: Pick<UploadInput, 'idempotencyKey'>,
  ): Promise<Row<'idempotencyKeys'> | undefined> {
    return idempotencyKey
      ? findIdempotencyKey(this.core.database.queries, actor.userId, scopedKey(actor, idempotencyKey))
      : undefined;
  }

  private async convertAndCommit(received: StoredUpload): Promise<Asset> {
    const { actor, batch, original, type, scan } = received;
    // Nothing in quarantine is given to a decoder.
    if (scan?.finding || this.core.images.renditionFor(type.mimeType) === 'none')
      return this.commit(received, undefined);
    const known = await this.conversions.known(actor.organisationId, original.sha256);
    try {
      if (known) return await this.commit(received, 'shared');
    } catch (error) {
      if (!(error instanceof CopiesGone)) throw error;
    }
    return this.commit(
      received,
      await this.conversions.convert(batch, actor.organisationId, original, type.mimeType),
    );
  }

  private commit(
    { actor, incoming, batch, original, type, destination, allowance, scan }: StoredUpload,
    copies: Converted | 'shared' | undefined,
  ): Promise<Asset> {
    return batch.commit(async (trx, keep) => {
      const blob = await keep(original);
      if (copies === 'shared') {
        if (!(await hasEveryVariant(trx, blob.id))) throw new CopiesGone();
      } else if (copies) await this.core.ledger.release(trx, await keepVariants(trx, keep, blob, copies));

      const content = {
        ...type,
        blobId: blob.id,
        size: blob.size,
        originalName: cleanName(incoming.filename),
      };
      const asset = await placeAsset(
        trx,
        { ledger: this.core.ledger, uses: this.assets.uses },
        actor,
        content,
        { ...destination, replaces: incoming.replaces, preconditions: incoming.preconditions },
      );
      const assetId = asset.id;
      // A command has no address. It may also import files for a locked account.
      const current = actor.address === undefined ? actor : await confirmWriteAccess(trx, actor, asset);
      await this.core.scanner.keep(trx, blob, scan);
      noteQuarantine(trx, asset, scan ?? blob);
      await incoming.onCommit?.(trx, asset);
      await allowance.settle(trx);
      await this.remember(trx, actor, incoming.idempotencyKey, { assetId, sha256: blob.sha256 });
      return this.assets.uploadResult(current, assetId, blob.sha256, trx);
    }, actor);
  }
}
