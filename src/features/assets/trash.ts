import type { Actor, Leaver } from '../_core/auth/index.ts';
import type { SweepCounts, SweepOptions } from '../_core/blobs/index.ts';
import { isUniqueViolation, type Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import type { Preconditions } from '../_core/input/preconditions.ts';
import { repeatUntilNone, yieldIfBusy } from '../_core/jobs/pacing.ts';
import { handOverSharedFiles } from './handover.ts';
import { findFreeName, pathTakenError } from './placement.ts';
import { lockReachableAsset, requireUnlocked } from './policy.ts';
import { checkAssetPreconditions } from './preconditions.ts';
import { discard, purge, purgeWithinSlice } from './purge.ts';
import type { AssetRow } from './repositories/assets.ts';
import * as repository from './repositories/assets.ts';
import { findAssetBucket } from './repositories/buckets.ts';
import { type Condition, inBucket, reachableBy } from './repositories/filters.ts';
import { lockTrashPage } from './repositories/trash.ts';
import { countOldVersions, deleteOldVersions } from './repositories/versions.ts';
import type { Asset } from './schemas.ts';
import type { Assets } from './service.ts';

const PAGE = 20;

/** Trashes, restores and purges assets. */
export class Trash {
  constructor(
    private readonly core: Pick<Core, 'database' | 'ledger'>,
    private readonly assets: Assets,
  ) {}

  moveToTrash(actor: Actor, id: string, preconditions?: Preconditions): Promise<void> {
    return this.core.database.transact(async (trx) => {
      const asset = await lockReachableAsset(trx, actor, id);
      await this.requireDeletable(trx, actor, asset);
      await checkAssetPreconditions(trx, id, preconditions);
      await discard(trx, this.core.ledger, asset, await findAssetBucket(trx, asset));
    }, actor);
  }

  purge(actor: Actor, id: string, preconditions?: Preconditions): Promise<void> {
    return this.core.database.transact(async (trx) => {
      const asset = await lockReachableAsset(trx, actor, id, { trashedToo: true });
      await this.requireDeletable(trx, actor, asset);
      await checkAssetPreconditions(trx, id, preconditions);
      await purge(trx, this.core.ledger, asset);
    }, actor);
  }

  restore(actor: Actor, id: string): Promise<Asset> {
    return this.assets.change(actor, id, (trx, asset) => this.restoreInTransaction(trx, asset), {
      trashedToo: true,
    });
  }

  /** Restores an asset to its old path, or under a numbered name if another file has taken that path. */
  async restoreInTransaction(trx: Transaction, asset: AssetRow): Promise<void> {
    if (!asset.trashedAt) return;
    const { folder } = asset;
    const { name, numberedFrom, number } = await findFreeName(trx, asset);
    // An S3 key that another file has taken gives way to the path.
    const isKeyTaken =
      asset.objectKey && (await repository.lockAssetWithKey(trx, asset.bucketId, asset.objectKey));
    const objectKey = isKeyTaken ? null : asset.objectKey;
    await repository
      .updateAsset(trx, asset.id, { name, numberedFrom, number, objectKey, trashedAt: null, expiresAt: null })
      .catch((error) => {
        throw isUniqueViolation(error) ? pathTakenError({ folder, name }) : error;
      });
  }

  empty(actor: Actor): Promise<void> {
    return this.purgeTrashed(actor, reachableBy(actor));
  }

  /** Purges every account's trashed files in one bucket. */
  emptyBucket(admin: Actor, bucketId: string): Promise<void> {
    return this.purgeTrashed(admin, inBucket(bucketId));
  }

  private async purgeTrashed(actor: Actor, condition: Condition): Promise<void> {
    const { database, ledger } = this.core;
    let after: string | undefined;
    do {
      await yieldIfBusy();
      after = await database.transact(async (trx) => {
        const { assets, next } = await lockTrashPage(trx, actor.organisationId, condition, after);
        const purged = await purgeWithinSlice(trx, ledger, assets);
        return purged < assets.length ? assets[purged - 1]?.id : next;
      }, actor);
    } while (after);
  }

  async sweep({ dryRun }: SweepOptions): Promise<SweepCounts> {
    const { database, ledger } = this.core;
    if (dryRun) {
      return {
        expiredFiles: await repository.countExpired(database.queries),
        oldVersions: await countOldVersions(database.queries),
      };
    }
    const expiredFiles = await this.transactUntilNone(async (trx) =>
      purgeWithinSlice(trx, ledger, await repository.lockExpired(trx, PAGE)),
    );
    const oldVersions = await this.transactUntilNone(async (trx) => {
      const blobIds = await deleteOldVersions(trx, PAGE);
      await ledger.release(trx, blobIds);
      return blobIds.length;
    });
    return { expiredFiles, oldVersions };
  }

  handOver(leaver: Leaver): Promise<void> {
    return handOverSharedFiles(this.core.database, leaver);
  }

  /** Purges an account's files. Files that other accounts' records still use are transferred to `heirId`. */
  async removeOwned({ userId, heirId }: Leaver): Promise<void> {
    await this.transactUntilNone(async (trx) => {
      const page = await repository.lockOwned(trx, userId, PAGE);
      const unused: AssetRow[] = [];
      for (const asset of page) {
        if (heirId && (await this.assets.uses.list(trx, asset.id)).length > 0)
          await repository.updateAsset(trx, asset.id, { ownerId: heirId, isForRecord: true });
        else unused.push(asset);
      }
      await purgeWithinSlice(trx, this.core.ledger, unused);
      return page.length;
    });
  }

  private async requireDeletable(trx: Transaction, actor: Actor, asset: AssetRow): Promise<void> {
    requireUnlocked(asset);
    await this.assets.uses.requireUnused(trx, actor, asset);
  }

  private transactUntilNone(batch: (trx: Transaction) => Promise<number>): Promise<number> {
    return repeatUntilNone(() => this.core.database.transact(batch));
  }
}
