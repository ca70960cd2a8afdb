import type { Page } from '../../shared/api/page.ts';
import { type Actor, hasScope, reachesFile } from '../_core/auth/index.ts';
import { listVariants } from '../_core/blobs/index.ts';
import { isUniqueViolation, note, type Queries, type Transaction } from '../_core/database/index.ts';
import { AppError } from '../_core/errors.ts';
import { isId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import type { Preconditions } from '../_core/input/preconditions.ts';
import type { FileUrls } from '../delivery/index.ts';
import type { SignedUrl } from '../delivery/schemas.ts';
import { requireBucket, requireMayPublish } from './buckets.ts';
import { type AssetUpdate, mergeDescription } from './description.ts';
import { assetEntry } from './events.ts';
import { requireRoomForFile } from './folder-limits.ts';
import { buildFavicons, checkLinkTransform, requestedFileName, signAsset } from './links.ts';
import { checkFolderLength, type Place, placeFor } from './paths.ts';
import { pathTakenError } from './placement.ts';
import { checkName, lockReachableAsset, requireReachable, requireUnlocked } from './policy.ts';
import { checkAssetPreconditions } from './preconditions.ts';
import { isShownInRecord, presentAsset, type Viewer } from './presenter.ts';
import { readRecordPages } from './record-pages.ts';
import {
  type AssetRecord,
  type AssetRow,
  findRecordAt,
  findRecords,
  updateAsset,
} from './repositories/assets.ts';
import { findAssetBucket } from './repositories/buckets.ts';
import { listRecords } from './repositories/listing.ts';
import type { Asset, AssetQuery, AssetUse, Favicons, SignOptions } from './schemas.ts';
import { recordAsUploaded } from './upload-result.ts';
import { visibleUses } from './use-errors.ts';
import { Uses } from './uses.ts';

export class Assets {
  readonly uses: Uses;
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'config' | 'database' | 'jobs' | 'ledger' | 'scanner'>,
    private readonly urls: FileUrls,
  ) {
    this.db = core.database.queries;
    this.uses = new Uses(core);
  }

  async list(actor: Actor, query: AssetQuery): Promise<Page<Asset>> {
    const page = await listRecords(this.core.database, actor, query);
    return { ...page, items: await this.present(actor, this.db, page.items) };
  }

  /** Gets one asset. A caller that is inside a transaction must pass it as `db`. */
  async get(
    actor: Actor,
    id: string,
    db: Queries = this.db,
    options?: { trashedToo: boolean },
  ): Promise<Asset> {
    return this.presentOne(
      actor,
      db,
      requireReachable(actor, id, (await findRecords(db, [id].filter(isId)))[0], options),
    );
  }

  /** Gets assets in the order of `ids`, including trashed ones. Those that the actor cannot reach are left out. */
  async getMany(actor: Actor, ids: string[]): Promise<Asset[]> {
    const found = (await findRecords(this.db, ids.filter(isId))).filter((file) => reachesFile(actor, file));
    found.sort((a, b) => ids.indexOf(a.id) - ids.indexOf(b.id));
    return this.present(actor, this.db, found);
  }

  async stat(actor: Actor, bucket: string | undefined, path: string): Promise<Asset> {
    const { id: bucketId } = await requireBucket(this.db, actor, bucket);
    const record = await findRecordAt(this.db, bucketId, placeFor(actor, path, ''));
    if (!record || !reachesFile(actor, record))
      throw new AppError('asset_not_found', `There is no file at "${path}".`);
    return this.presentOne(actor, this.db, record);
  }

  update(actor: Actor, id: string, changes: AssetUpdate, preconditions?: Preconditions): Promise<Asset> {
    return this.change(actor, id, async (trx, asset) => {
      requireUnlocked(asset);
      await checkAssetPreconditions(trx, id, preconditions);
      await updateAsset(trx, id, mergeDescription(asset, changes));
      if (changes.isPublic) requireMayPublish(await findAssetBucket(trx, asset));
      if (changes.isPublic !== undefined) await this.uses.setVisibility(trx, actor, asset, changes.isPublic);
      if (changes.path !== undefined) await this.move(trx, asset, placeFor(actor, changes.path, asset.name));
    });
  }

  /** Locks or unlocks a file. Locking a temporary upload also stops it from expiring. */
  setLocked(actor: Actor, id: string, isLocked: boolean): Promise<Asset> {
    return this.change(actor, id, (trx) =>
      updateAsset(trx, id, { isLocked, ...(isLocked && { expiresAt: null }) }),
    );
  }

  /** Runs `work` in a transaction that holds the asset's row lock, and returns the changed asset. */
  change(
    actor: Actor,
    id: string,
    work: (trx: Transaction, asset: AssetRow) => Promise<unknown>,
    options?: { trashedToo: boolean },
  ): Promise<Asset> {
    return this.core.database.transact(async (trx) => {
      await work(trx, await lockReachableAsset(trx, actor, id, options));
      return this.get(actor, id, trx);
    }, actor);
  }

  async listUses(actor: Actor, id: string): Promise<AssetUse[]> {
    await this.getRecord(actor, id);
    return visibleUses(actor, await this.uses.list(this.db, id));
  }

  async getRecord(actor: Actor, id: string): Promise<AssetRecord> {
    return requireReachable(actor, id, (await findRecords(this.db, [id].filter(isId)))[0]);
  }

  /**
   * Presents the files of a record, once its feature has checked the viewer's right to the record.
   * Files that the viewer may not see are left out. Costs two queries for each hundred.
   */
  async presentByIds(viewer: Viewer, db: Queries, ids: string[]): Promise<(id: string) => Asset | undefined> {
    const found = new Map<string, Asset>();
    for await (const page of readRecordPages(db, ids)) {
      const shown = page.filter((record) => isShownInRecord(viewer, record));
      for (const asset of await this.present(viewer, db, shown)) found.set(asset.id, asset);
    }
    return (id) => found.get(id);
  }

  /**
   * Builds the response to an upload or its retry. A token without the `read` scope sees only the content
   * that it sent.
   */
  async uploadResult(actor: Actor, id: string, sha256: string | null, db: Queries = this.db): Promise<Asset> {
    const record = requireReachable(actor, id, (await findRecords(db, [id]))[0]);
    return this.presentOne(
      actor,
      db,
      hasScope(actor, 'read') ? record : await recordAsUploaded(db, record, sha256),
    );
  }

  async sign(actor: Actor, id: string, options: SignOptions): Promise<SignedUrl> {
    const record = await this.getRecord(actor, id);
    await checkLinkTransform(this.db, actor, options);
    // Otherwise a link could hand out a file under an extension that no upload may have.
    const saveAs = requestedFileName(options);
    if (saveAs) {
      checkName(this.core.config.uploads, saveAs);
      const { blockedExtensions } = await findAssetBucket(this.db, record);
      checkName({ blockedExtensions: blockedExtensions ?? [] }, saveAs);
    }
    const link = signAsset(this.urls.for(actor), actor, record, options);
    // Only links with a chosen lifetime are audited. Reading the asset already returns one with the default
    // lifetime.
    if (options.expires)
      await this.core.database.transact(
        async (trx) => note(trx, assetEntry('asset.signed', record, { expiresAt: link.expiresAt })),
        actor,
      );
    return link;
  }

  async favicons(actor: Actor, id: string): Promise<Favicons> {
    return buildFavicons(this.urls.for(actor), await this.getRecord(actor, id));
  }

  private async move(trx: Transaction, asset: AssetRow, place: Place): Promise<void> {
    if (place.folder !== asset.folder) checkFolderLength(place.folder);
    checkName(this.core.config.uploads, place.name);
    if (place.name !== asset.name)
      checkName(
        { blockedExtensions: (await findAssetBucket(trx, asset)).blockedExtensions ?? [] },
        place.name,
      );
    await requireRoomForFile(trx, { ...asset, path: place.folder });
    await updateAsset(trx, asset.id, { ...place, numberedFrom: null, number: null }).catch((error) => {
      throw isUniqueViolation(error) ? pathTakenError(place) : error;
    });
  }

  private async presentOne(actor: Actor, db: Queries, record: AssetRecord): Promise<Asset> {
    return presentAsset(
      this.urls.for(actor),
      record,
      record.analysis ? await listVariants(db, [record.blobId]) : [],
      this.core.scanner.describe(record),
    );
  }

  private async present(viewer: Viewer, db: Queries, records: AssetRecord[]): Promise<Asset[]> {
    const variants = await listVariants(
      db,
      records.filter((record) => record.analysis).map((record) => record.blobId),
    );
    const bySource = Map.groupBy(variants, (variant) => variant.sourceId);
    const urls = viewer === 'public' ? this.urls : this.urls.for(viewer);
    return records.map((record) =>
      presentAsset(urls, record, bySource.get(record.blobId) ?? [], this.core.scanner.describe(record)),
    );
  }
}
