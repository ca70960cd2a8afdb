import { type Actor, hasScope } from '../_core/auth/index.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { isId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { Detachments, type PurgeRights } from './detachments.ts';
import { requireReachable, requireUnlocked } from './policy.ts';
import { moveToTrash, purge } from './purge.ts';
import { type AssetRecord, type AssetRow, findRecords, updateAsset } from './repositories/assets.ts';
import type { AssetFlags } from './repositories/attaching.ts';
import * as attaching from './repositories/attaching.ts';
import type { TagVisibility } from './schemas.ts';
import { inUseError, type NamedUse } from './use-errors.ts';

/** One record's use of an asset, with the visibility that the record requires. */
export interface Use extends NamedUse {
  visibility: TagVisibility;
  /** Throws if the record could not use this content. */
  check?(content: AssetRecord): void;
}

/** Finds a feature's uses of the given assets, with one query for them all. */
export type UseFinder = (db: Queries, assetIds: string[]) => Promise<(Use & { assetId: string })[]>;

function requiring(uses: Use[], ...visibilities: TagVisibility[]): Use[] {
  return uses.filter((use) => visibilities.includes(use.visibility));
}

function mustBePublic(asset: AssetFlags, uses: Use[]): boolean {
  const byChoice = asset.isPublic && !asset.isPublicByUse;
  const isWanted =
    requiring(uses, 'never_public').length === 0 && (byChoice || requiring(uses, 'public').length > 0);
  // No record can publish a locked file.
  return isWanted && (asset.isPublic || !asset.isLocked);
}

function refuseIfOpposed(actor: Actor, opposed: Use[], asset: AssetFlags, isPublic: boolean): void {
  if (opposed.length > 0)
    throw inUseError(
      actor,
      opposed,
      'visibility_conflict',
      `"${asset.name}" cannot be made ${isPublic ? 'public' : 'private'}`,
    );
}

/**
 * Keeps an asset's lifetime and visibility consistent with the records that use it. Every decision is
 * made under the asset's row lock, so two records that change at the same time see each other's changes.
 */
export class Uses {
  private readonly finders: UseFinder[] = [];
  private readonly detachments: Detachments;

  constructor(private readonly core: Pick<Core, 'database' | 'jobs' | 'ledger'>) {
    this.detachments = new Detachments(core, (trx, assets, rights) =>
      this.purgeOrSyncDetached(trx, assets, rights),
    );
  }

  /**
   * Runs a transaction that may detach many files. Most of them are then handled in batches after the
   * commit.
   */
  transact<T>(work: (trx: Transaction) => Promise<T>, actor?: Actor): Promise<T> {
    return this.detachments.transact(work, actor);
  }

  /** Each feature with a join table to `assets` calls this once. */
  register(finder: UseFinder): void {
    this.finders.push(finder);
  }

  async list(db: Queries, assetId: string): Promise<Use[]> {
    return (await this.findAll(db, [assetId])).get(assetId) ?? [];
  }

  /** Call before inserting join rows: locks the assets, which the actor must be able to read. */
  async lockForAttaching(trx: Transaction, actor: Actor, ids: string[]): Promise<AssetRecord[]> {
    await attaching.lockFlags(trx, ids.filter(isId));
    const found = new Map((await findRecords(trx, ids.filter(isId))).map((record) => [record.id, record]));
    const live = (record: AssetRecord | undefined): AssetRecord | undefined =>
      record?.trashedAt || (record?.expiresAt && record.expiresAt <= new Date()) ? undefined : record;
    return ids.map((id) => requireReachable(actor, id, live(found.get(id))));
  }

  /** Call before adding a file to a record that publishes its files: a locked file cannot be published. */
  requirePublishable(asset: AssetRow): void {
    if (!asset.isPublic) requireUnlocked(asset);
  }

  /**
   * Updates the assets' visibility and makes temporary ones permanent. Call it after inserting join rows,
   * or when their record starts to require `visibility`. Every refusal comes before the commit. Inside
   * `transact`, the visibility of all but the first few files changes afterwards, in batches.
   */
  async applyAttachment(
    trx: Transaction,
    actor: Actor,
    ids: string[],
    visibility: TagVisibility,
  ): Promise<void> {
    const wantsPrivate = visibility === 'private' || visibility === 'never_public';
    const assets = await attaching.lockFlags(trx, ids);
    const allUses = await this.findAll(trx, ids);
    const changing: string[] = [];
    for (const asset of assets) {
      const uses = allUses.get(asset.id) ?? [];
      if (visibility === 'public')
        refuseIfOpposed(actor, requiring(uses, 'private', 'never_public'), asset, true);
      if (wantsPrivate) refuseIfOpposed(actor, requiring(uses, 'public'), asset, false);
      if (wantsPrivate && asset.isPublic) requireUnlocked(asset);
      if (wantsPrivate ? asset.isPublic : asset.isPublic !== mustBePublic(asset, uses))
        changing.push(asset.id);
    }
    await attaching.makePermanent(
      trx,
      assets.filter(({ expiresAt }) => expiresAt).map(({ id }) => id),
    );
    if (wantsPrivate) await attaching.dropPublicChoice(trx, changing);
    await this.detachments.add(trx, changing, [], actor);
  }

  /**
   * Call this after deleting join rows, or when their record stops requiring a visibility. A file that
   * was uploaded for a record is purged when no record uses it any more, or is trashed if the actor could
   * not delete it directly. Other files only have their visibility updated. `actor` is undefined for
   * background work.
   */
  detachAndPurgeUnused(trx: Transaction, actor: Actor | undefined, ids: string[]): Promise<void> {
    const rights = !actor || hasScope(actor, 'delete') ? (actor?.grant?.bucketIds ?? 'all') : [];
    return this.detachments.add(trx, ids, rights, actor);
  }

  /** Like `detachAndPurgeUnused`, but a file that lost its last use always goes to the trash. */
  detachAndTrashUnused(trx: Transaction, actor: Actor, ids: string[]): Promise<void> {
    return this.detachments.add(trx, ids, [], actor);
  }

  /** Sets the visibility that a person chose. Throws if a record that uses the file requires the opposite. */
  async setVisibility(trx: Transaction, actor: Actor, asset: AssetRow, isPublic: boolean): Promise<void> {
    refuseIfOpposed(
      actor,
      requiring(await this.list(trx, asset.id), isPublic ? 'never_public' : 'public'),
      asset,
      isPublic,
    );
    await updateAsset(trx, asset.id, { isPublic, isPublicByUse: false });
  }

  async requireUnused(db: Queries, actor: Actor, asset: Pick<AssetRow, 'id' | 'name'>): Promise<void> {
    const uses = await this.list(db, asset.id);
    if (uses.length > 0) throw inUseError(actor, uses, 'asset_in_use', `"${asset.name}" cannot be deleted`);
  }

  /**
   * Throws if a record that uses the asset cannot accept its new content. Call it after replacing the
   * content.
   */
  async checkNewContent(trx: Transaction, assetId: string): Promise<void> {
    const uses = await this.list(trx, assetId);
    for (const content of await findRecords(trx, [assetId])) for (const use of uses) use.check?.(content);
  }

  private async findAll(db: Queries, assetIds: string[]): Promise<Map<string, Use[]>> {
    const found = [];
    if (assetIds.length > 0) for (const find of this.finders) found.push(await find(db, assetIds));
    return Map.groupBy(found.flat(), (use) => use.assetId);
  }

  private async purgeOrSyncDetached(
    trx: Transaction,
    assets: AssetRow[],
    rights: PurgeRights,
  ): Promise<void> {
    const doomed: AssetRow[] = [];
    const allUses = await this.findAll(
      trx,
      assets.map(({ id }) => id),
    );
    for (const asset of assets) {
      const uses = allUses.get(asset.id) ?? [];
      const isOrphan = uses.length === 0 && asset.isForRecord && !asset.isLocked && !asset.trashedAt;
      if (isOrphan && (rights === 'all' || rights.includes(asset.bucketId))) doomed.push(asset);
      else {
        await this.syncVisibility(trx, asset, uses);
        if (isOrphan) await moveToTrash(trx, asset.id);
      }
    }
    await purge(trx, this.core.ledger, ...doomed);
  }

  private async syncVisibility(trx: Transaction, asset: AssetRow, uses: Use[]): Promise<void> {
    const isPublic = mustBePublic(asset, uses);
    if (isPublic !== asset.isPublic) await updateAsset(trx, asset.id, { isPublic, isPublicByUse: isPublic });
  }
}
