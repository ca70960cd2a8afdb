import { type Actor, confinedFolder, reachesFile, requireScopes } from '../_core/auth/index.ts';
import type { Row, Transaction } from '../_core/database/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import {
  type AssetRow,
  type Assets,
  type Content,
  cancelExpiry,
  insertAtKey,
  lockAssetWithKey,
  replaceContent,
  requireBucket,
} from '../assets/index.ts';
import type { UploadRules, Uploads } from '../uploads/index.ts';
import type { UploadOptions } from '../uploads/schemas.ts';
import { checkWriteConditions, wholeSeconds } from './conditions.ts';
import { type KeyPlace, placeKey } from './keys.ts';
import { presentListed } from './presenter.ts';
import { type Details, findObject, type ObjectRecord, saveDetails } from './repository.ts';
import type { ObjectAddress, ObjectAttributes, WriteConditions, WriteResult } from './types.ts';

/** Where an object is about to be written, and on what terms. */
export interface Target extends KeyPlace {
  bucket: Row<'buckets'>;
  attributes: ObjectAttributes;
  conditions: WriteConditions | undefined;
}

/** What the bytes themselves say. */
export type Digests = Pick<Details, 'etag' | 'checksum' | 'parts'>;

interface ObjectBytes {
  body: ByteSource;
  size: number | undefined;
  /** Whether the plan has already counted the upload and its space. */
  isCounted?: boolean;
  /** Runs after the last byte. It refuses by throwing. */
  digest(received: { size: number; sha256: string }): Digests;
  onCommit?(trx: Transaction, result: WriteResult): Promise<void>;
}

const SETTINGS = {
  extension_blocked: "To allow them, change BLOCKED_EXTENSIONS or the bucket's blockedExtensions.",
  type_not_allowed: 'To allow it, change allowedTypes there.',
};

/** An S3 client shows only the message, and its user may never have seen Stowage's settings. */
export function nameTheSetting(error: unknown): never {
  for (const code of ['extension_blocked', 'type_not_allowed'] as const)
    if (hasCode(error, code)) throw new AppError(code, `${(error as Error).message} ${SETTINGS[code]}`);
  throw error;
}

export function keyTaken(): AppError {
  return new AppError('path_taken', 'The object at this key belongs to another account.');
}

function uploadOptions(actor: Actor, { bucket, folder, attributes }: Target): UploadOptions {
  return {
    bucket: bucket.name,
    path: folder.slice(confinedFolder(actor).length),
    isPublic: attributes.isPublic,
  };
}

/** Makes objects out of uploads, through the same ingest as any other file. */
export class ObjectWriter {
  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger'>,
    private readonly assets: Assets,
    private readonly uploads: Uploads,
  ) {}

  async target(
    actor: Actor,
    address: ObjectAddress,
    attributes: ObjectAttributes,
    conditions?: WriteConditions,
  ): Promise<Target> {
    requireScopes(actor, ['write']);
    const bucket = await requireBucket(this.core.database.queries, actor, address.bucket);
    return { ...placeKey(actor, address.key), bucket, attributes, conditions };
  }

  /** Applies the rules of the plan and the bucket that need no bytes. */
  admit(actor: Actor, target: Target, size: number | undefined): Promise<UploadRules> {
    return this.uploads.admit(actor, target.name, size, uploadOptions(actor, target)).catch(nameTheSetting);
  }

  /** Refuses early a write whose conditions are already false. The commit checks them again. */
  async checkConditions(actor: Actor, target: Target): Promise<void> {
    const { bucket, key, conditions } = target;
    if (conditions?.ifMatch !== undefined || conditions?.ifNoneMatch !== undefined)
      this.requireWritable(actor, target, await findObject(this.core.database.queries, bucket.id, key));
  }

  async ingest(actor: Actor, target: Target, bytes: ObjectBytes): Promise<WriteResult> {
    let digests: Digests;
    let result: WriteResult | undefined;
    await this.uploads
      .ingest(actor, {
        filename: target.name,
        body: bytes.body,
        size: bytes.size,
        isCounted: bytes.isCounted,
        options: () => uploadOptions(actor, target),
        verify: (received) => {
          digests = bytes.digest(received);
        },
        place: async (trx, content) => {
          const placed = await this.place(trx, actor, target, content, digests);
          await bytes.onCommit?.(trx, placed.result);
          result = placed.result;
          return placed.asset;
        },
      })
      .catch(nameTheSetting);
    return result as WriteResult;
  }

  /** Gives a blob its asset at the key, in place of any object there. */
  async place(
    trx: Transaction,
    actor: Actor,
    target: Target,
    content: Content,
    digests: Digests,
  ): Promise<{ asset: AssetRow; result: WriteResult }> {
    const { bucket, key, attributes } = target;
    const { headers = {}, metadata = {}, tags = [], isPublic = bucket.isPublic === true } = attributes;
    let asset: AssetRow | undefined;
    // An insert fails if another request has just taken the key or the path.
    while (!asset) {
      const occupant = await lockAssetWithKey(trx, bucket.id, key);
      this.requireWritable(actor, target, occupant && (await findObject(trx, bucket.id, key)));
      asset = occupant
        ? await this.overwrite(trx, actor, target, occupant, content)
        : await insertAtKey(trx, actor, content, { ...target, bucketId: bucket.id, isPublic });
    }
    const modifiedAt = wholeSeconds(new Date());
    await saveDetails(trx, asset, { ...digests, headers, metadata, tags, modifiedAt });
    const { etag, checksum } = digests;
    return { asset, result: { etag, checksum, size: content.size, lastModified: modifiedAt } };
  }

  /** As on S3, a write without an ACL ends an object's being public, unless its bucket or a record asks for that. */
  async applyVisibility(trx: Transaction, actor: Actor, target: Target, asset: AssetRow): Promise<void> {
    const { uses } = this.assets;
    const { isPublic } = target.attributes;
    if (isPublic !== undefined) return uses.setVisibility(trx, actor, asset, isPublic);
    if (!asset.isPublic || target.bucket.isPublic) return;
    if ((await uses.list(trx, asset.id)).length === 0) await uses.setVisibility(trx, actor, asset, false);
  }

  private requireWritable(
    actor: Actor,
    { key, conditions }: Target,
    present: ObjectRecord | undefined,
  ): void {
    if (present && !reachesFile(actor, present)) throw keyTaken();
    checkWriteConditions(key, present && presentListed(present, key), conditions);
  }

  private async overwrite(
    trx: Transaction,
    actor: Actor,
    target: Target,
    occupant: AssetRow,
    content: Content,
  ): Promise<AssetRow> {
    const deps = { ledger: this.core.ledger, uses: this.assets.uses };
    const replaced = await replaceContent(trx, deps, occupant, content);
    await cancelExpiry(trx, occupant);
    await this.applyVisibility(trx, actor, target, replaced);
    return replaced;
  }
}
