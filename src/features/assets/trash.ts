import type { Actor, Leaver } from '../_core/auth/index.ts';
import type { SweepCounts, SweepOptions } from '../_core/blobs/index.ts';
import { countRows, isUniqueViolation, type Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import type { Preconditions } from '../_core/input/preconditions.ts';
import { repeatUntilNone, yieldIfBusy } from '../_core/jobs/pacing.ts';
import { reachableBy } from './filters.ts';
import { findFreeName, pathTaken } from './placement.ts';
import { holdAsset, requireUnlocked } from './policy.ts';
import { checkAssetPreconditions } from './preconditions.ts';
import { moveToTrash, purge, purgeWithinSlice } from './purge.ts';
import type { AssetRow } from './repository.ts';
import * as repository from './repository.ts';
import type { Asset } from './schemas.ts';
import type { Assets } from './service.ts';
import { lockTrashPage } from './trash-pages.ts';
import { takeOldVersions, VERSION_MS } from './versions.ts';

const PAGE = 20;

/** Every way in which an asset goes, and the way back. */
export class Trash {
  constructor(
    private readonly core: Core,
    private readonly assets: Assets,
  ) {}

  put(actor: Actor, id: string, preconditions?: Preconditions): Promise<void> {
    return this.core.database.transact(async (trx) => {
      await this.requireFree(trx, actor, await holdAsset(trx, actor, id));
      await checkAssetPreconditions(trx, id, preconditions);
      await moveToTrash(trx, id);
    }, actor);
  }

  purge(actor: Actor, id: string, preconditions?: Preconditions): Promise<void> {
    return this.core.database.transact(async (trx) => {
      const asset = await holdAsset(trx, actor, id, { trashedToo: true });
      await this.requireFree(trx, actor, asset);
      await checkAssetPreconditions(trx, id, preconditions);
      await purge(trx, this.core.ledger, asset);
    }, actor);
  }

  restore(actor: Actor, id: string): Promise<Asset> {
    return this.assets.change(actor, id, (trx, asset) => this.bringBack(trx, asset), { trashedToo: true });
  }

  /** To its old path or, if another file has taken that, under a numbered name. */
  async bringBack(trx: Transaction, asset: AssetRow): Promise<void> {
    if (!asset.trashedAt) return;
    const { folder } = asset;
    const { name, numberedFrom, number } = await findFreeName(trx, asset);
    await repository
      .updateAsset(trx, asset.id, { name, numberedFrom, number, trashedAt: null, expiresAt: null })
      .catch((error) => {
        throw isUniqueViolation(error) ? pathTaken({ folder, name }) : error;
      });
  }

  async empty(actor: Actor): Promise<void> {
    const { database, ledger } = this.core;
    let after: string | undefined;
    do {
      await yieldIfBusy();
      after = await database.transact(async (trx) => {
        const { assets, next } = await lockTrashPage(trx, actor.organisationId, reachableBy(actor), after);
        const purged = await purgeWithinSlice(trx, ledger, assets);
        return purged < assets.length ? assets[purged - 1]?.id : next;
      }, actor);
    } while (after);
  }

  async sweep({ dryRun }: SweepOptions): Promise<SweepCounts> {
    const { database, ledger } = this.core;
    if (dryRun) {
      const old = database.queries
        .selectFrom('assetVersions')
        .where('replacedAt', '<=', new Date(Date.now() - VERSION_MS));
      return {
        expiredFiles: await countRows(repository.expired(database.queries)),
        oldVersions: await countRows(old),
      };
    }
    const expiredFiles = await this.untilNone(async (trx) =>
      purgeWithinSlice(trx, ledger, await repository.lockExpired(trx, PAGE)),
    );
    const oldVersions = await this.untilNone(async (trx) => {
      const blobIds = await takeOldVersions(trx, PAGE);
      await ledger.release(trx, blobIds);
      return blobIds.length;
    });
    return { expiredFiles, oldVersions };
  }

  /** Purges an account's files. Those that others' records still use pass to the heir. */
  async removeOwned({ userId, heirId }: Leaver): Promise<void> {
    await this.untilNone(async (trx) => {
      const page = await repository.lockOwned(trx, userId, PAGE);
      const unused: AssetRow[] = [];
      for (const asset of page) {
        if (heirId && (await this.assets.uses.of(trx, asset.id)).length > 0)
          await repository.updateAsset(trx, asset.id, { ownerId: heirId, isForRecord: true });
        else unused.push(asset);
      }
      await purgeWithinSlice(trx, this.core.ledger, unused);
      return page.length;
    });
  }

  private async requireFree(trx: Transaction, actor: Actor, asset: AssetRow): Promise<void> {
    requireUnlocked(asset);
    await this.assets.uses.requireUnused(trx, actor, asset);
  }

  private untilNone(batch: (trx: Transaction) => Promise<number>): Promise<number> {
    return repeatUntilNone(() => this.core.database.transact(batch));
  }
}
