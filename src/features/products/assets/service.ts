import type { Actor } from '../../_core/auth/index.ts';
import type { Queries, Transaction } from '../../_core/database/index.ts';
import { AppError, invalidField } from '../../_core/errors.ts';
import { isId, newId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { parseLine } from '../../_core/input/text-fields.ts';
import {
  type AssetRecord,
  type Assets,
  requireImageVariants,
  requireMayPublish,
  type Viewer,
} from '../../assets/index.ts';
import type { Asset } from '../../assets/schemas.ts';
import type { FileChoice, RecordFiles } from '../../uploads/index.ts';
import { isShopStaff, requireLockedProduct, requireProduct } from '../access.ts';
import { noteGalleryChange } from '../events.ts';
import type { ProductRow } from '../repository.ts';
import type { ProductImage, ProductOriginal } from '../schemas.ts';
import { presentImage } from './presenter.ts';
import type { ImageRow } from './repository.ts';
import * as repository from './repository.ts';

export interface ImageChanges {
  file?: FileChoice;
  /** This is a function because a form's fields are complete only once its file has been read. */
  alt(): string | undefined;
}

/** A page has up to 200 products, and the ids of all their images must fit in one statement's parameters. */
export const MAX_IMAGES = 150;

function cleanAlt(alt: string): string {
  return parseLine('alt', alt, { min: 0, max: 1000 });
}

function requireGalleryImage<Image extends { id: string }>(images: Image[], id: string): Image {
  const image = images.find((candidate) => candidate.id === id);
  if (!image) throw new AppError('image_not_found', `The product has no image with the id "${id}".`);
  return image;
}

export class Galleries {
  private readonly db: Queries;

  constructor(
    private readonly core: Pick<Core, 'database'>,
    private readonly assets: Assets,
    private readonly files: RecordFiles,
  ) {
    this.db = core.database.queries;
    assets.uses.register(async (db, assetIds) =>
      (await repository.productsUsing(db, assetIds)).map(({ assetId, id, name, published }) => ({
        assetId,
        type: 'product',
        id,
        name,
        isVisibleTo: (actor) => published || isShopStaff(actor),
        visibility: published ? 'public' : 'unchanged',
        check: requireImageVariants,
      })),
    );
  }

  /** Lists the images of many products, with one query for the galleries and two for each hundred images. */
  async listImages(viewer: Viewer, products: ProductRow[]): Promise<Map<string, ProductImage[]>> {
    const rows = await repository.listImages(
      this.db,
      products.map(({ id }) => id),
    );
    const findAsset = await this.assets.presentByIds(
      viewer,
      this.db,
      rows.map((row) => row.assetId),
    );
    const groups = Map.groupBy(rows, (row) => row.productId);
    return new Map(
      products.map((product) => [
        product.id,
        (groups.get(product.id) ?? []).flatMap(
          (image) => presentImage(viewer, product, image, findAsset(image.assetId)) ?? [],
        ),
      ]),
    );
  }

  listOriginals(actor: Actor, productIds: string[]): Promise<ProductOriginal[]> {
    return repository.listOriginals(this.db, actor.organisationId, productIds.filter(isId));
  }

  /** Returns the files behind the images, except those that are another account's. */
  listAssets(actor: Actor, images: ProductImage[]): Promise<Asset[]> {
    return this.assets.getMany(
      actor,
      images.map(({ assetId }) => assetId),
    );
  }

  /** Adds an image at the end of the gallery. An image that the gallery already has stays where it is. */
  async add(
    actor: Actor,
    productId: string,
    file: FileChoice,
    alt: ImageChanges['alt'],
  ): Promise<ProductImage> {
    const assetId = await this.withFile(actor, productId, file, async (trx, images, asset) => {
      if (images.some((image) => image.assetId === asset.id)) return;
      if (images.length >= MAX_IMAGES)
        throw new AppError('gallery_full', `A product can have ${MAX_IMAGES} images.`);
      const place = {
        id: newId(),
        organisationId: actor.organisationId,
        productId,
        sortOrder: images.length,
      };
      await repository.insertImage(trx, { ...place, assetId: asset.id, alt: cleanAlt(alt() ?? '') });
    });
    const image = (await this.gallery(actor, productId)).find((candidate) => candidate.assetId === assetId);
    if (!image) throw new AppError('image_removed', 'The image was added, and has since been removed.');
    return image;
  }

  /** Changes an image's alt text or file. The image keeps its id and position. */
  async update(
    actor: Actor,
    productId: string,
    imageId: string,
    { file, alt }: ImageChanges,
  ): Promise<ProductImage> {
    const change = async (trx: Transaction, images: ImageRow[], asset?: AssetRecord): Promise<void> => {
      const image = requireGalleryImage(images, imageId);
      const assetId = asset?.id ?? image.assetId;
      if (images.some((other) => other !== image && other.assetId === assetId)) {
        throw new AppError('image_present', `The gallery already has "${asset?.name}".`);
      }
      await repository.updateImage(trx, imageId, { assetId, alt: cleanAlt(alt() ?? image.alt) });
      if (assetId !== image.assetId) await this.assets.uses.detachAndTrashUnused(trx, actor, [image.assetId]);
    };
    await (file ? this.withFile(actor, productId, file, change) : this.edit(actor, productId, change));
    return requireGalleryImage(await this.gallery(actor, productId), imageId);
  }

  /**
   * Reorders a gallery. Images missing from `ids` go last, in their old order, since someone may have
   * just added them.
   */
  async reorder(actor: Actor, productId: string, ids: string[]): Promise<ProductImage[]> {
    if (new Set(ids).size < ids.length) throw invalidField('ids', '"ids" names an image twice.');
    await this.edit(actor, productId, (trx, images) => {
      const unknown = ids.find((id) => !images.some((image) => image.id === id));
      if (unknown !== undefined)
        throw invalidField(
          'ids',
          `The product has no image with the id "${unknown}". It may have been removed.`,
        );
      return repository.saveOrder(trx, [
        ...ids.map((id) => requireGalleryImage(images, id)),
        ...images.filter(({ id }) => !ids.includes(id)),
      ]);
    });
    return this.gallery(actor, productId);
  }

  remove(actor: Actor, productId: string, imageId: string): Promise<void> {
    return this.edit(actor, productId, async (trx, images) => {
      await this.drop(trx, actor, [requireGalleryImage(images, imageId)]);
      await repository.saveOrder(
        trx,
        images.filter(({ id }) => id !== imageId),
      );
    });
  }

  /** Runs a transaction in which a whole gallery may be emptied or unpublished. */
  transact<T>(work: (trx: Transaction) => Promise<T>, actor: Actor): Promise<T> {
    return this.assets.uses.transact(work, actor);
  }

  async empty(trx: Transaction, actor: Actor, product: ProductRow): Promise<void> {
    await this.drop(trx, actor, await repository.listImages(trx, [product.id]));
  }

  async syncVisibility(trx: Transaction, actor: Actor, product: ProductRow): Promise<void> {
    const ids = (await repository.listImages(trx, [product.id])).map((image) => image.assetId);
    await (product.published
      ? this.assets.uses.applyAttachment(trx, actor, ids, 'public')
      : this.assets.uses.detachAndPurgeUnused(trx, actor, ids));
  }

  private async gallery(actor: Actor, productId: string): Promise<ProductImage[]> {
    const product = await requireProduct(this.db, actor, productId);
    return (await this.listImages(actor, [product])).get(productId) ?? [];
  }

  private async drop(trx: Transaction, actor: Actor, images: ImageRow[]): Promise<void> {
    await repository.deleteImages(
      trx,
      images.map((image) => image.id),
    );
    await this.assets.uses.detachAndTrashUnused(
      trx,
      actor,
      images.map((image) => image.assetId),
    );
  }

  private edit(
    actor: Actor,
    productId: string,
    work: (trx: Transaction, images: ImageRow[]) => Promise<void>,
  ): Promise<void> {
    return this.core.database.transact(async (trx) => {
      const product = await requireLockedProduct(trx, actor, productId);
      const images = await repository.listImages(trx, [productId]);
      await work(trx, images);
      await noteGalleryChange(trx, product, images);
    }, actor);
  }

  private async withFile(
    actor: Actor,
    productId: string,
    file: FileChoice,
    work: (trx: Transaction, images: ImageRow[], asset: AssetRecord) => Promise<void>,
  ): Promise<string> {
    await requireProduct(this.db, actor, productId);
    return this.files.add(actor, file, {
      folder: 'products/',
      lock: (trx) => requireLockedProduct(trx, actor, productId),
      attach: async (trx, asset, product) => {
        requireImageVariants(asset);
        const images = await repository.listImages(trx, [productId]);
        if (product.published && !images.some((image) => image.assetId === asset.id)) {
          requireMayPublish({ name: asset.bucket, isPublic: asset.bucketIsPublic });
          this.assets.uses.requirePublishable(asset);
        }
        await work(trx, images, asset);
        await noteGalleryChange(trx, product, images);
        await this.assets.uses.applyAttachment(
          trx,
          actor,
          [asset.id],
          product.published ? 'public' : 'unchanged',
        );
      },
    });
  }
}
