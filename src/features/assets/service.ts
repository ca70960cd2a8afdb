import type { Asset, Favicons, FocalPoint, Page, SignedUrl, SignOptions } from '../../client/types.ts';
import type { Actor, Leaver } from '../_core/auth/index.ts';
import { type SweepCounts, type SweepOptions, variantsOf } from '../_core/blobs/index.ts';
import { isUniqueViolation, type Queries, type Transaction } from '../_core/database/index.ts';
import { isId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/paging.ts';
import type { FileUrls } from '../delivery/index.ts';
import { faviconsOf, signAsset } from './links.ts';
import { parsePath } from './paths.ts';
import { pathTaken } from './placement.ts';
import { checkName, reachable } from './policy.ts';
import { presentAsset } from './presenter.ts';
import { purge } from './purge.ts';
import {
  type AssetRecord,
  type AssetRow,
  countExpired,
  findRecords,
  listRecords,
  lockAsset,
  lockExpired,
  lockOwned,
  updateAsset,
} from './repository.ts';
import { Uses } from './uses.ts';

export interface AssetChanges {
  isPublic?: boolean;
  path?: string;
  focalPoint?: FocalPoint | null;
}

const SWEEP_PAGE = 100;

export class Assets {
  readonly uses: Uses;
  private readonly db: Queries;

  constructor(
    private readonly core: Core,
    private readonly urls: FileUrls,
  ) {
    this.db = core.database.queries;
    this.uses = new Uses(core.ledger);
  }

  async list(actor: Actor, request: PageRequest): Promise<Page<Asset>> {
    const page = await pageById(request, (limit, below) => listRecords(this.db, actor, limit, below));
    return { ...page, items: await this.present(this.db, page.items) };
  }

  /** Pass the transaction, when inside one. */
  async get(actor: Actor, id: string, db: Queries = this.db): Promise<Asset> {
    const record = await this.record(db, actor, id);
    return presentAsset(this.urls, record, record.analysis ? await variantsOf(db, [record.blobId]) : []);
  }

  update(actor: Actor, id: string, { isPublic, path, focalPoint }: AssetChanges): Promise<Asset> {
    return this.core.database.transact(async (trx) => {
      const asset = await this.lock(trx, actor, id);
      if (isPublic !== undefined) await this.uses.setVisibility(trx, asset, isPublic);
      if (focalPoint !== undefined)
        await updateAsset(trx, id, {
          focalPoint: focalPoint && JSON.stringify({ x: focalPoint.x, y: focalPoint.y }),
        });
      if (path !== undefined) await this.move(trx, asset, path);
      return this.get(actor, id, trx);
    });
  }

  delete(actor: Actor, id: string): Promise<void> {
    return this.core.database.transact(async (trx) => {
      const asset = await this.lock(trx, actor, id);
      await this.uses.requireUnused(trx, asset);
      await purge(trx, this.core.ledger, asset);
    });
  }

  /** For a feature that has checked the caller's right to the record that uses them. Costs two queries. */
  async byIds(db: Queries, ids: string[]): Promise<(id: string) => Asset | undefined> {
    const found = new Map(
      (await this.present(db, await findRecords(db, ids))).map((asset) => [asset.id, asset]),
    );
    return (id) => found.get(id);
  }

  /** Deletes temporary uploads that no record took. */
  async sweep({ dryRun }: SweepOptions): Promise<SweepCounts> {
    if (dryRun) return { expiredFiles: await countExpired(this.db) };
    return {
      expiredFiles: await this.inPages(
        (trx) => lockExpired(trx, SWEEP_PAGE),
        (trx, asset) => purge(trx, this.core.ledger, asset),
      ),
    };
  }

  /** Purges an account's files. Those that others' records still use pass to the heir. */
  async removeOwned({ userId, heirId }: Leaver): Promise<void> {
    await this.inPages(
      (trx) => lockOwned(trx, userId, SWEEP_PAGE),
      async (trx, asset) => {
        const isUsed = (await this.uses.of(trx, asset.id)).length > 0;
        if (isUsed && heirId) await updateAsset(trx, asset.id, { ownerId: heirId, isForRecord: true });
        else await purge(trx, this.core.ledger, asset);
      },
    );
  }

  async sign(actor: Actor, id: string, options: SignOptions): Promise<SignedUrl> {
    return signAsset(this.urls, await this.record(this.db, actor, id), options);
  }

  async favicons(actor: Actor, id: string): Promise<Favicons> {
    return faviconsOf(this.urls, await this.record(this.db, actor, id));
  }

  /** Handles assets a transaction's worth at a time, until `next` finds none. Returns how many. */
  private async inPages(
    next: (trx: Transaction) => Promise<AssetRow[]>,
    handle: (trx: Transaction, asset: AssetRow) => Promise<void>,
  ): Promise<number> {
    for (let total = 0; ; ) {
      const count = await this.core.database.transact(async (trx) => {
        const page = await next(trx);
        for (const asset of page) await handle(trx, asset);
        return page.length;
      });
      if (count === 0) return total;
      total += count;
    }
  }

  private async move(trx: Transaction, asset: AssetRow, path: string): Promise<void> {
    const place = parsePath(path, asset.name);
    checkName(this.core.config.uploads, place.name);
    await updateAsset(trx, asset.id, { ...place, numberedFrom: null, number: null }).catch((error) => {
      throw isUniqueViolation(error) ? pathTaken(place) : error;
    });
  }

  private async lock(trx: Transaction, actor: Actor, id: string): Promise<AssetRow> {
    return reachable(actor, id, isId(id) ? await lockAsset(trx, id) : undefined);
  }

  private async record(db: Queries, actor: Actor, id: string): Promise<AssetRecord> {
    return reachable(actor, id, (await findRecords(db, [id].filter(isId)))[0]);
  }

  private async present(db: Queries, records: AssetRecord[]): Promise<Asset[]> {
    const variants = await variantsOf(
      db,
      records.filter((record) => record.analysis).map((record) => record.blobId),
    );
    const bySource = Map.groupBy(variants, (variant) => variant.sourceId);
    return records.map((record) => presentAsset(this.urls, record, bySource.get(record.blobId) ?? []));
  }
}
