import type { Asset, UploadOptions, UploadTarget } from '../../client/types.ts';
import { cleanName, extensionOf } from '../../shared/lib/names.ts';
import type { Actor } from '../_core/auth/index.ts';
import { keepVariants, type SweepOptions, type WriteBatch, type Written } from '../_core/blobs/index.ts';
import { isUniqueViolation, type Row, type Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import {
  type AssetRow,
  type Assets,
  checkName,
  checkSize,
  type Destination,
  parsePath,
  placeAsset,
  requireBucket,
} from '../assets/index.ts';
import { Conversions, type Converted, hasEveryVariant } from './conversion.ts';
import { type FileType, TypeDetector } from './detection/index.ts';
import { forgetOldKeys, hashOf, replayedAssetId } from './idempotency.ts';
import { findIdempotencyKey, insertIdempotencyKey } from './repository.ts';

export interface Incoming {
  filename: string;
  body: ByteSource;
  /** The size that the sender announced, if any. */
  size?: number;
  /** Asked before the body is read and again after, since a form's fields may follow its file. */
  options(): UploadOptions;
  idempotencyKey?: string;
  replaces?: Destination['replaces'];
  /** Refuses, by throwing, bytes that are not what was announced. */
  verify?(received: { size: number; sha256: string }): void;
  /** Runs in the transaction that makes the asset. Throwing undoes the upload. */
  onCommit?(trx: Transaction, asset: AssetRow): Promise<void>;
}

/** An upload whose original is durable and not yet visible. */
interface Received {
  actor: Actor;
  incoming: Incoming;
  batch: WriteBatch;
  original: Written;
  type: FileType;
  destination: Destination;
}

/** The copies that an upload meant to share were deleted before it could commit. */
class CopiesGone extends Error {}

/** The one way in: count, hash, detect the type, apply policy, commit. */
export class Uploads {
  /** What a client needs to know to pick a way, and to check a file before it sends. */
  readonly target: UploadTarget;
  private readonly conversions: Conversions;

  constructor(
    private readonly core: Core,
    private readonly assets: Assets,
  ) {
    this.target = { ...core.config.uploads, isDirect: core.ledger.staging.isDirect };
    this.conversions = new Conversions(core);
  }

  /** Applies every rule that needs no bytes, and says where the file would go. */
  async admit(
    actor: Actor,
    filename: string,
    size: number | undefined,
    options: UploadOptions,
  ): Promise<Destination> {
    const limits = this.core.config.uploads;
    const name = cleanName(filename);
    const place = parsePath(options.path ?? '', name);
    checkSize(limits, size ?? 0);
    checkName(limits, name);
    checkName(limits, place.name);
    const bucket = await requireBucket(this.core.database.queries, actor.organisationId, options.bucket);
    return {
      ...place,
      bucketId: bucket.id,
      isPublic: options.isPublic,
      overwrite: options.overwrite ?? false,
      temporary: options.temporary ?? false,
    };
  }

  async ingest(actor: Actor, incoming: Incoming): Promise<Asset> {
    await this.admit(actor, incoming.filename, incoming.size, incoming.options());
    const detector = new TypeDetector();
    const body = this.watched(incoming.body, detector);
    const first = await this.firstUse(actor, incoming);
    if (first) return this.assets.get(actor, replayedAssetId(first, await hashOf(body)));

    await using batch = this.core.ledger.begin(actor.organisationId);
    const original = await batch.write(body);
    incoming.verify?.(original);
    const destination = await this.admit(actor, incoming.filename, original.size, incoming.options());
    const type = await detector.finish(
      extensionOf(destination.name) || extensionOf(cleanName(incoming.filename)),
    );
    try {
      return await this.convertAndCommit({ actor, incoming, batch, original, type, destination });
    } catch (error) {
      const winner = isUniqueViolation(error) ? await this.firstUse(actor, incoming) : undefined;
      if (!winner) throw error;
      return await this.assets.get(actor, replayedAssetId(winner, original.sha256));
    }
  }

  /** The asset that an earlier request with this Idempotency-Key made. */
  async firstResult(actor: Actor, idempotencyKey: string | undefined): Promise<Asset | undefined> {
    const first = await this.firstUse(actor, { idempotencyKey });
    return first && this.assets.get(actor, first.assetId);
  }

  async remember(
    trx: Transaction,
    { organisationId, userId }: Actor,
    key: string | undefined,
    result: { assetId: string; sha256: string },
  ): Promise<void> {
    if (key)
      await insertIdempotencyKey(trx, { organisationId, userId, key, ...result, createdAt: new Date() });
  }

  async sweep({ dryRun }: SweepOptions): Promise<void> {
    if (!dryRun) await forgetOldKeys(this.core.database.queries);
  }

  private async *watched(body: ByteSource, detector: TypeDetector): AsyncGenerator<Uint8Array> {
    let size = 0;
    for await (const chunk of body) {
      size += chunk.length;
      checkSize(this.core.config.uploads, size);
      detector.see(chunk);
      yield chunk;
    }
  }

  private async firstUse(
    actor: Actor,
    { idempotencyKey }: Pick<Incoming, 'idempotencyKey'>,
  ): Promise<Row<'idempotencyKeys'> | undefined> {
    return idempotencyKey
      ? findIdempotencyKey(this.core.database.queries, actor.userId, idempotencyKey)
      : undefined;
  }

  private async convertAndCommit(received: Received): Promise<Asset> {
    const { actor, batch, original, type } = received;
    if (this.core.images.renditionFor(type.mimeType) === 'none') return this.commit(received, undefined);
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
    { actor, incoming, batch, original, type, destination }: Received,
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
        { ...destination, replaces: incoming.replaces },
      );
      const assetId = asset.id;
      await incoming.onCommit?.(trx, asset);
      await this.remember(trx, actor, incoming.idempotencyKey, { assetId, sha256: blob.sha256 });
      return this.assets.get(actor, assetId, trx);
    });
  }
}
