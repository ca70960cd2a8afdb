import { type Actor, findActiveActor, refreshActor, requireScopes } from '../_core/auth/index.ts';
import type { Queries, Transaction } from '../_core/database/index.ts';
import { AppError, hasCode } from '../_core/errors.ts';
import { isId, newId } from '../_core/ids.ts';
import type { Core } from '../_core/index.ts';
import { type PageRequest, pageById } from '../_core/input/paging.ts';
import type { Enqueue } from '../_core/jobs/index.ts';
import { yieldIfBusy } from '../_core/jobs/pacing.ts';
import type { FileUrls } from '../delivery/index.ts';
import { type Galleries, isShopStaff } from '../products/index.ts';
import type { UrlUploads } from '../url-uploads/index.ts';
import type { SheetImage } from './entries.ts';
import { possibleUrlKeys } from './own-urls.ts';
import type { FetchRow } from './repository.ts';
import * as repository from './repository.ts';
import type { ImageFetchProgress } from './schemas.ts';

const MAX_ATTEMPTS = 3;
/** One job fetches for this many products, so that a large sheet does not fill the queue. */
const PRODUCTS_PER_JOB = 10;

/** Whether the same fetch may work in a moment. */
function isTemporary(error: unknown): boolean {
  if (!(error instanceof AppError)) return true;
  return error.kind === 'unavailable' || [429, 502, 503, 504].includes(Number(error.details?.remoteStatus));
}

/** Fetches the image URLs of sheets in the background. Each product's images come one by one, to keep their order. */
export class ImageFetches {
  private readonly db: Queries;
  private readonly enqueue: Enqueue<{ productIds: string[] }>;

  constructor(
    private readonly core: Pick<Core, 'database' | 'jobs' | 'log'>,
    private readonly urls: FileUrls,
    private readonly galleries: Galleries,
    private readonly urlUploads: UrlUploads,
  ) {
    this.db = core.database.queries;
    this.enqueue = core.jobs.define<{ productIds: string[] }>({
      name: 'fetch-images',
      run: ({ productIds }) => this.run(productIds),
      retries: 10,
      concurrency: 4,
    });
  }

  async queue(
    trx: Transaction,
    { organisationId, userId, keyId }: Actor,
    importId: string,
    wanted: { productId: string; images: SheetImage[] }[],
  ): Promise<void> {
    const shared = { organisationId, importId, author: { userId, keyId }, queuedAt: new Date() };
    const fresh = { state: 'waiting', attempts: 0, error: null, imageId: null } as const;
    const rows = wanted.flatMap(({ productId, images }) =>
      images.map(({ url, alt = '', row, column }) => ({
        ...shared,
        ...fresh,
        id: newId(),
        productId,
        url,
        alt,
        sheetRow: row,
        sheetColumn: column,
      })),
    );
    await repository.saveFetches(trx, rows);
    const productIds = [...new Set(rows.map(({ productId }) => productId))];
    for (let start = 0; start < productIds.length; start += PRODUCTS_PER_JOB)
      await this.enqueue(trx, { productIds: productIds.slice(start, start + PRODUCTS_PER_JOB) });
  }

  /** An import that asked for no image, like an unknown one, has all counts at zero. */
  async progress(
    { organisationId }: Actor,
    importId: string,
    request: PageRequest = {},
  ): Promise<ImageFetchProgress> {
    if (!isId(importId)) throw new AppError('not_found', `There is no import with the id "${importId}".`);
    const counts = { waiting: 0, fetched: 0, failed: 0 };
    // "waiting" comes first: once it is zero, the others are final.
    for (const state of ['waiting', 'fetched', 'failed'] as const) {
      await yieldIfBusy();
      counts[state] = await repository.countFetches(this.db, organisationId, importId, state);
    }
    const { items, nextCursor } = await pageById(request, (limit, after) =>
      repository.listFailures(this.db, organisationId, importId, limit, after),
    );
    const failures = items.map(({ id, productId, sku, url, sheetRow, sheetColumn, error }) => ({
      id,
      productId,
      sku,
      url,
      row: sheetRow,
      column: sheetColumn,
      detail: error ?? '',
    }));
    return { ...counts, failures: { items: failures, nextCursor } };
  }

  /** The last import that asked for images. */
  lastImportId({ organisationId }: Actor): Promise<string | undefined> {
    return repository.findLastImportId(this.db, organisationId);
  }

  private async run(productIds: string[]): Promise<void> {
    let postponed = 0;
    for (const productId of productIds) {
      for (;;) {
        await yieldIfBusy();
        const next = await repository.findNextFetch(this.db, productId);
        if (!next) break;
        if (await this.attempt(next)) continue;
        postponed++;
        break;
      }
    }
    if (postponed > 0) throw new Error('Some images could not be fetched yet.');
  }

  /** Returns false if the fetch is to be tried again later. */
  private async attempt(fetch: FetchRow): Promise<boolean> {
    const attempts = fetch.attempts + 1;
    try {
      const imageId = await this.addImage(await this.authorise(fetch), fetch);
      await repository.updateFetches(this.db, [fetch.id], {
        state: 'fetched',
        attempts,
        imageId,
        error: null,
      });
      return true;
    } catch (err) {
      if (!(err instanceof AppError)) this.core.log.error({ err }, 'an image of a sheet was not stored');
      const error = err instanceof AppError ? err.message : 'The image could not be stored.';
      const state = isTemporary(err) && attempts < MAX_ATTEMPTS ? 'waiting' : 'failed';
      await repository.updateFetches(this.db, [fetch.id], { state, attempts, error });
      return state === 'failed';
    }
  }

  /** A fetch runs with the rights that its author has now. */
  private async authorise({ author }: FetchRow): Promise<Actor> {
    const actor = await findActiveActor(this.db, author.userId);
    if (!actor || !isShopStaff(actor))
      throw new AppError(
        'access_withdrawn',
        'The account that imported the sheet can no longer change products.',
      );
    requireScopes(actor, ['write']);
    return author.keyId ? refreshActor(this.db, { ...actor, keyId: author.keyId }) : actor;
  }

  /** Returns the id of the gallery's image. It is safe to repeat, since a gallery takes the same bytes only once. */
  private async addImage(actor: Actor, { id, productId, url, alt }: FetchRow): Promise<string> {
    const assetId = await repository.findAssetId(
      this.db,
      actor.organisationId,
      possibleUrlKeys(this.urls, url),
    );
    try {
      if (assetId) return (await this.galleries.add(actor, productId, { assetId }, () => alt)).id;
    } catch (error) {
      // A colleague's file cannot be attached, but its URL may still be public.
      if (!hasCode(error, 'asset_not_found')) throw error;
    }
    const gallery = await repository.listGalleryImages(this.db, [productId]);
    let same: string | undefined;
    using remote = await this.urlUploads.open(url);
    const incoming = {
      ...remote,
      options: () => ({}),
      // Two imports may each have queued a job for this product.
      idempotencyKey: `sheet-image-${id}`,
      verify({ sha256 }: { sha256: string }): void {
        same = gallery.find((image) => image.sha256 === sha256)?.id;
        if (same) throw new AppError('image_present', 'The gallery already has this image.');
      },
    };
    try {
      return (await this.galleries.add(actor, productId, { incoming }, () => alt)).id;
    } catch (error) {
      if (same) return same;
      throw error;
    }
  }
}
