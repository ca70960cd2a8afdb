import { cleanName, fileExtension } from '../../shared/lib/names.ts';
import type { Actor } from '../_core/auth/index.ts';
import type { SweepOptions } from '../_core/blobs/index.ts';
import { isUniqueViolation, type Row } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import {
  type Assets,
  checkDestinationPreconditions,
  checkFolderLength,
  checkName,
  checkSize,
  checkType,
  type Destination,
  placeFor,
  requireBucket,
  requireMayPublish,
  requireRoomForFile,
} from '../assets/index.ts';
import type { Asset, UploadLimits } from '../assets/schemas.ts';
import type { Allowance, Plans } from '../plans/index.ts';
import { commitUpload, type StoredUpload, VariantsDeleted } from './commit.ts';
import { Conversions } from './conversion.ts';
import { TypeDetector } from './detection/index.ts';
import { findFirstUse, forgetOldKeys, hashBody, recordKey, replayedAssetId } from './idempotency.ts';
import type { UploadInput } from './input.ts';
import { limitsFor } from './limits.ts';
import { checkHash } from './options.ts';
import type { UploadOptions, UploadTarget } from './schemas.ts';
import { StagedFile } from './staged-file.ts';

export interface UploadRules {
  destination: Destination;
  limits: UploadLimits;
  newAllowance(): Allowance;
}

/** Passes the body through, while it enforces the size limit and the quota and feeds the type detector. */
async function* inspectBody(
  body: ByteSource,
  limits: UploadLimits,
  detector?: TypeDetector,
  allowance?: Allowance,
): AsyncGenerator<Uint8Array> {
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    checkSize(limits, size);
    detector?.see(chunk);
    await allowance?.cover(size);
    yield chunk;
  }
}

/** Stores files. Every upload method ends in `ingest`. */
export class Uploads {
  private readonly conversions: Conversions;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database' | 'images' | 'keyring' | 'ledger' | 'scanner'>,
    private readonly assets: Assets,
    private readonly plans: Plans,
  ) {
    this.conversions = new Conversions(core);
  }

  async ingest(actor: Actor, input: UploadInput): Promise<Asset> {
    const { database, ledger, scanner } = this.core;
    const { filename, body, size, replaces, preconditions, idempotencyKey, tightenLimits } = input;
    const isForm = input.estimatedSize !== undefined;
    const expectedSize = size ?? input.estimatedSize;

    // 1. Refuse what can be refused before reading a byte. A repeated request gets its first result.
    const early = await this.admit(actor, filename, size, input.options(), {
      optionsMayChange: isForm,
      tightenLimits,
    });
    const first = await findFirstUse(database.queries, actor, idempotencyKey);
    if (first) return this.replay(actor, first, await hashBody(inspectBody(body, early.limits)));
    // A form's later fields may name another path, so its preconditions wait for the commit.
    if (replaces || !isForm)
      await this.checkPreconditions(actor, { ...early.destination, replaces, preconditions });
    await using allowance = early.newAllowance();
    if (!input.isCounted) await allowance.take(expectedSize ?? 0);

    this.core.images.expect(fileExtension(early.destination.name));

    // 2. Stream the bytes to the store, or copy them inside it. The batch deletes them unless step 4 commits.
    await using batch = ledger.begin(actor.organisationId);
    const copied = body instanceof StagedFile ? await body.copyInto(batch) : undefined;
    const detector = copied?.detector ?? new TypeDetector();
    const chunks = inspectBody(body, early.limits, detector, input.isCounted ? undefined : allowance);
    const original = copied?.original ?? (await batch.write(chunks, expectedSize));

    // 3. Apply the rules again, now that the size, the type and all options are known.
    input.verify?.(original);
    checkHash(input.options().sha256, original.sha256);
    const { destination, limits } = await this.admit(actor, filename, original.size, input.options(), {
      tightenLimits,
    });
    const type = await detector.finish(fileExtension(destination.name) || fileExtension(cleanName(filename)));
    checkType(limits, type.mimeType);
    const scan = await scanner.scanUpload(original);

    // 4. Make an image's variants, and commit.
    const stored = { actor, input, batch, original, type, destination, allowance, scan };
    try {
      return await allowance.spend(() => this.convertAndCommit(stored));
    } catch (error) {
      // A concurrent request with the same Idempotency-Key may have committed first.
      const winner =
        isUniqueViolation(error) && (await findFirstUse(database.queries, actor, idempotencyKey));
      if (!winner) throw error;
      return await this.replay(actor, winner, original.sha256);
    }
  }

  /** What a client needs to choose an upload method, and to check a file before sending it. */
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

  /**
   * Applies every rule that does not need the file's bytes. With `optionsMayChange`, the default
   * bucket's rules are skipped, because a later field of the form may still name another bucket.
   */
  async admit(
    actor: Actor,
    filename: string,
    size: number | undefined,
    options: UploadOptions,
    {
      optionsMayChange = false,
      tightenLimits,
    }: { optionsMayChange?: boolean } & Pick<UploadInput, 'tightenLimits'> = {},
  ): Promise<UploadRules> {
    const { isPublic, overwrite = false, temporary = false } = options;
    const plan = await this.plans.forUpload(actor);
    const name = cleanName(filename);
    const place = placeFor(actor, options.path ?? '', name);
    const bucket = await requireBucket(this.core.database.queries, actor, options.bucket);
    const finalBucket = optionsMayChange && !options.bucket ? undefined : bucket;
    const usual = limitsFor(this.core.config, plan, finalBucket, actor.grant);
    const limits = tightenLimits?.(usual) ?? usual;
    checkSize(limits, size ?? 0);
    checkName(limits, name);
    checkName(limits, place.name);
    checkFolderLength(place.folder);
    if (isPublic && finalBucket) requireMayPublish(finalBucket);
    if (finalBucket)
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

  /** Refuses early an upload whose preconditions are already false. The commit checks them again. */
  checkPreconditions(actor: Actor, destination: Destination): Promise<void> {
    return checkDestinationPreconditions(this.core.database.queries, actor, destination);
  }

  /** The asset that an earlier request with this Idempotency-Key made. */
  async firstResult(actor: Actor, idempotencyKey: string | undefined): Promise<Asset | undefined> {
    const first = await findFirstUse(this.core.database.queries, actor, idempotencyKey);
    return first && this.assets.get(actor, first.assetId);
  }

  /** Records a result under an Idempotency-Key, for a request that creates an asset without `ingest`. */
  readonly remember = recordKey;

  async sweep({ dryRun }: SweepOptions): Promise<void> {
    if (!dryRun) await forgetOldKeys(this.core.database.queries);
  }

  private replay(actor: Actor, first: Row<'idempotencyKeys'>, sha256: string): Promise<Asset> {
    return this.assets.uploadResult(actor, replayedAssetId(first, sha256), sha256);
  }

  private async convertAndCommit(upload: StoredUpload): Promise<Asset> {
    const { core, assets, conversions } = this;
    const { actor, batch, original, type, scan } = upload;
    // A quarantined file is never given to a decoder.
    if (scan?.finding || core.images.renditionFor(type.mimeType) === 'none')
      return commitUpload(core, assets, upload);
    if (await conversions.findExisting(actor.organisationId, original.sha256)) {
      try {
        return await commitUpload(core, assets, upload, 'existing');
      } catch (error) {
        if (!(error instanceof VariantsDeleted)) throw error;
      }
    }
    const variants = await conversions.convert(batch, actor.organisationId, original, type.mimeType);
    return commitUpload(core, assets, upload, variants);
  }
}
