import type { Asset } from '../../client/types.ts';
import { tagName } from '../../shared/lib/names.ts';
import type { Actor, Leaver } from '../_core/auth/index.ts';
import type { SweepCounts, SweepOptions } from '../_core/blobs/index.ts';
import { countRows, isUniqueViolation, type Transaction } from '../_core/database/index.ts';
import type { Core } from '../_core/index.ts';
import type { Preconditions } from '../_core/preconditions.ts';
import { reachOf } from './filters.ts';
import { pathTaken } from './placement.ts';
import { holdAsset, requireUnlocked } from './policy.ts';
import { checkAssetPreconditions } from './preconditions.ts';
import { moveToTrash, purge } from './purge.ts';
import type { AssetRow } from './repository.ts';
import * as repository from './repository.ts';
import type { Assets } from './service.ts';
import { takeOldVersions, VERSION_MS } from './versions.ts';

const PAGE = 100;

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
    const { bucketId, folder } = asset;
    const first = { folder, name: asset.numberedFrom ?? asset.name };
    let naming: Pick<AssetRow, 'name' | 'numberedFrom' | 'number'> = asset;
    for (
      let number = await repository.highestNumber(trx, bucketId, first);
      await repository.lockAssetAt(trx, bucketId, { folder, name: naming.name });
    ) {
      naming = { name: tagName(first.name, ` (${++number})`), numberedFrom: first.name, number };
    }
    const { name, numberedFrom, number } = naming;
    await repository
      .updateAsset(trx, asset.id, { name, numberedFrom, number, trashedAt: null, expiresAt: null })
      .catch((error) => {
        throw isUniqueViolation(error) ? pathTaken({ folder, name }) : error;
      });
  }

  async empty(actor: Actor): Promise<void> {
    await this.inPages(
      (trx) => repository.lockTrashed(trx, actor.organisationId, reachOf(actor), PAGE),
      actor,
    );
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
    const expiredFiles = await this.inPages((trx) => repository.lockExpired(trx, PAGE));
    const oldVersions = await this.untilNone(async (trx) => {
      const blobIds = await takeOldVersions(trx, PAGE);
      await ledger.release(trx, blobIds);
      return blobIds.length;
    });
    return { expiredFiles, oldVersions };
  }

  /** Purges an account's files. Those that others' records still use pass to the heir. */
  async removeOwned({ userId, heirId }: Leaver): Promise<void> {
    await this.inPages(
      (trx) => repository.lockOwned(trx, userId, PAGE),
      undefined,
      async (trx, asset) => {
        const isUsed = (await this.assets.uses.of(trx, asset.id)).length > 0;
        if (isUsed && heirId)
          await repository.updateAsset(trx, asset.id, { ownerId: heirId, isForRecord: true });
        else await purge(trx, this.core.ledger, asset);
      },
    );
  }

  private async requireFree(trx: Transaction, actor: Actor, asset: AssetRow): Promise<void> {
    requireUnlocked(asset);
    await this.assets.uses.requireUnused(trx, actor, asset);
  }

  /** Handles the assets that `next` finds, by default by purging them. Returns how many. */
  private inPages(
    next: (trx: Transaction) => Promise<AssetRow[]>,
    actor?: Actor,
    handle = (trx: Transaction, asset: AssetRow): Promise<void> => purge(trx, this.core.ledger, asset),
  ): Promise<number> {
    return this.untilNone(async (trx) => {
      const page = await next(trx);
      for (const asset of page) await handle(trx, asset);
      return page.length;
    }, actor);
  }

  private async untilNone(step: (trx: Transaction) => Promise<number>, actor?: Actor): Promise<number> {
    for (let total = 0; ; ) {
      const count = await this.core.database.transact(step, actor);
      if (count === 0) return total;
      total += count;
    }
  }
}
