import type { Actor } from '../_core/auth/index.ts';
import type { Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import type { Core } from '../_core/index.ts';
import type { Preconditions } from '../_core/input/preconditions.ts';
import type { ByteSource } from '../_core/storage/index.ts';
import {
  type AssetRow,
  type Assets,
  checkAssetPreconditions,
  checkSize,
  checkType,
  copyDescription,
  listVersions,
  lockReachableAsset,
  placeAsset,
  replaceContent,
  requireReplaceable,
  VERSION_MS,
} from '../assets/index.ts';
import type { Asset } from '../assets/schemas.ts';
import { type Delivery, type FileUrls, renditionFileName, type ServedFile } from '../delivery/index.ts';
import type { UploadInput, Uploads } from '../uploads/index.ts';
import type { UploadOptions } from '../uploads/schemas.ts';
import type { Version } from './schemas.ts';

async function* concatenate(...sources: ByteSource[]): AsyncGenerator<Uint8Array> {
  for (const source of sources) yield* source;
}

/** Reads, copies and replaces the bytes of a file. Its record belongs to `assets`. */
export class Contents {
  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger' | 'scanner'>,
    private readonly assets: Assets,
    private readonly uploads: Uploads,
    private readonly delivery: Delivery,
    private readonly urls: FileUrls,
  ) {}

  async read(actor: Actor, id: string): Promise<ServedFile> {
    return this.delivery.openAssetFile(await this.assets.getRecord(actor, id), 'original');
  }

  /** Creates a second asset that shares the original's blob. The copy is private and unlocked. */
  async copy(
    actor: Actor,
    id: string,
    path: string | undefined,
    idempotencyKey: string | undefined,
  ): Promise<Asset> {
    const first = await this.uploads.firstResult(actor, idempotencyKey);
    if (first) return first;
    const source = await this.assets.getRecord(actor, id);
    const { name, folder, bucket, sha256 } = source;
    const options = { bucket, path: path ?? folder, isPublic: false };
    const { destination, limits, newAllowance } = await this.uploads.admit(actor, name, source.size, options);
    await using allowance = newAllowance();
    await allowance.take(0);
    return await allowance.spend(() =>
      this.core.database.transact(async (trx) => {
        const original = await lockReachableAsset(trx, actor, id);
        const { blobId, size, mimeType, charset, originalName } = original;
        checkSize(limits, size);
        checkType(limits, mimeType);
        const parts = { ledger: this.core.ledger, uses: this.assets.uses };
        const copy = await placeAsset(
          trx,
          parts,
          actor,
          { blobId, size, mimeType, charset, originalName },
          destination,
        );
        await copyDescription(trx, original, copy.id);
        await this.uploads.remember(trx, actor, idempotencyKey, { assetId: copy.id, sha256 });
        await allowance.settle(trx);
        return this.assets.get(actor, copy.id, trx);
      }, actor),
    );
  }

  /**
   * Replaces a file's content, or adds to it. An append or prepend builds on the version that it read, so
   * when several race, one succeeds and the others fail with `content_changed`.
   */
  async write(
    actor: Actor,
    id: string,
    how: 'replace' | 'append' | 'prepend',
    incoming: UploadInput,
  ): Promise<Asset> {
    const asset = await this.assets.getRecord(actor, id);
    requireReplaceable(asset);
    const common = { ...incoming, options: () => ({ bucket: asset.bucket, path: asset.name }) };
    if (how === 'replace') {
      const options = (): UploadOptions => ({ ...incoming.options(), ...common.options() });
      return this.uploads.ingest(actor, { ...common, options, replaces: { id } });
    }

    const first = await this.uploads.firstResult(actor, incoming.idempotencyKey);
    if (first?.id === id) return first;
    const present = this.core.scanner.readClean(asset);
    return this.uploads.ingest(actor, {
      ...common,
      filename: asset.originalName,
      body: how === 'append' ? concatenate(present, incoming.body) : concatenate(incoming.body, present),
      size: asset.size + (incoming.size ?? 0),
      replaces: { id, ifVersion: asset.version },
    });
  }

  /** Lists a file's earlier versions, newest first. */
  async versions(actor: Actor, id: string): Promise<Version[]> {
    await this.assets.getRecord(actor, id);
    return (await listVersions(this.core.database.queries, id)).map(
      ({ id, version, originalName, mimeType, size, sha256, urlKey, replacedAt }) => ({
        id,
        version,
        originalName,
        mimeType,
        size,
        sha256,
        url: this.urls.for(actor).signed({ urlKey, fileName: renditionFileName('original', mimeType) }).url,
        replacedAt: replacedAt.toISOString(),
        expiresAt: new Date(replacedAt.getTime() + VERSION_MS).toISOString(),
      }),
    );
  }

  /** Makes an earlier content the newest version, so that restoring can be undone too. */
  async restoreVersion(
    actor: Actor,
    id: string,
    idOrNumber: string,
    preconditions?: Preconditions,
  ): Promise<Asset> {
    const { name, bucket } = await this.assets.getRecord(actor, id);
    const { limits, newAllowance } = await this.uploads.admit(actor, name, undefined, { bucket });
    await using allowance = newAllowance();
    await allowance.take(0);
    const restore = async (trx: Transaction, asset: AssetRow): Promise<void> => {
      const found = (await listVersions(trx, id)).find((version) =>
        [version.id, String(version.version)].includes(idOrNumber),
      );
      if (!found)
        throw new AppError('version_not_found', `"${asset.name}" has no earlier version "${idOrNumber}".`);
      const { blobId, size, mimeType, charset, originalName } = found;
      checkSize(limits, size);
      checkType(limits, mimeType);
      await checkAssetPreconditions(trx, id, preconditions);
      await replaceContent(trx, { ledger: this.core.ledger, uses: this.assets.uses }, asset, {
        blobId,
        size,
        mimeType,
        charset,
        originalName,
      });
      await allowance.settle(trx);
    };
    return await allowance.spend(() => this.assets.change(actor, id, restore));
  }
}
