import type { Actor } from '../../_core/auth/index.ts';
import type { Queries, Transaction } from '../../_core/database/index.ts';
import { AppError, invalidField } from '../../_core/errors.ts';
import { newId } from '../../_core/ids.ts';
import type { Core } from '../../_core/index.ts';
import { parseLine } from '../../_core/input/text-fields.ts';
import {
  type AssetRecord,
  type Assets,
  requireImage,
  requireMayPublish,
  type Viewer,
} from '../../assets/index.ts';
import type { FileChoice, RecordFiles } from '../../uploads/index.ts';
import { holdProduct, isShopStaff, requireProduct } from '../access.ts';
import type { ProductRow } from '../repository.ts';
import type { ProductImage } from '../schemas.ts';
import { presentImage } from './presenter.ts';
import type { ImageRow } from './repository.ts';
import * as repository from './repository.ts';

export interface ImageChanges {
  file?: FileChoice;
  /** A function, since a form's fields are complete only once its file has been read. */
  alt(): string | undefined;
}

/** With 200 products on a page, their images must stay within one statement's parameters. */
export const MAX_IMAGES = 150;

function cleanAlt(alt: string): string {
  return parseLine('alt', alt, { min: 0, max: 1000 });
}

function imageIn<Image extends { id: string }>(images: Image[], id: string): Image {
  const image = images.find((candidate) => candidate.id === id);
  if (!image) throw new AppError('image_not_found', `The product has no image with the id "${id}".`);
  return image;
}

export class Galleries {
  private readonly db: Queries;

  constructor(
    private readonly core: Core,
    private readonly assets: Assets,
    private readonly files: RecordFiles,
  ) {
    this.db = core.database.queries;
    assets.uses.register(async (db, assetId) =>
      (await repository.productsUsing(db, assetId)).map(({ id, name, published }) => ({
        type: 'product',
        id,
        name,
        isVisibleTo: (actor) => published || isShopStaff(actor),
        visibility: published ? 'public' : 'unchanged',
        check: requireImage,
      })),
    );
  }

  /** One query for all the products, and two for each hundred images. */
  async listImages(viewer: Viewer, products: ProductRow[]): Promise<Map<string, ProductImage[]>> {
    const rows = await repository.listImages(
      this.db,
      products.map(({ id }) => id),
    );
    const assetOf = await this.assets.byIds(
      viewer,
      this.db,
      rows.map((row) => row.assetId),
    );
    const groups = Map.groupBy(rows, (row) => row.productId);
    return new Map(
      products.map((product) => [
        product.id,
        (groups.get(product.id) ?? []).flatMap(
          (image) => presentImage(viewer, product, image, assetOf(image.assetId)) ?? [],
        ),
      ]),
    );
  }

  /** Adds at the end. An image that the gallery already has stays where it is. */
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

  /** A new file takes the old one's id and place. */
  async update(
    actor: Actor,
    productId: string,
    imageId: string,
    { file, alt }: ImageChanges,
  ): Promise<ProductImage> {
    const change = async (trx: Transaction, images: ImageRow[], asset?: AssetRecord): Promise<void> => {
      const image = imageIn(images, imageId);
      const assetId = asset?.id ?? image.assetId;
      if (images.some((other) => other !== image && other.assetId === assetId)) {
        throw new AppError('image_present', `The gallery already has "${asset?.name}".`);
      }
      await repository.updateImage(trx, imageId, { assetId, alt: cleanAlt(alt() ?? image.alt) });
      if (assetId !== image.assetId) await this.assets.uses.changed(trx, actor, [image.assetId]);
    };
    await (file ? this.withFile(actor, productId, file, change) : this.edit(actor, productId, change));
    return imageIn(await this.gallery(actor, productId), imageId);
  }

  /** Images that `ids` leaves out follow in their old order: someone may have added them meanwhile. */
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
        ...ids.map((id) => imageIn(images, id)),
        ...images.filter(({ id }) => !ids.includes(id)),
      ]);
    });
    return this.gallery(actor, productId);
  }

  remove(actor: Actor, productId: string, imageId: string): Promise<void> {
    return this.edit(actor, productId, async (trx, images) => {
      await this.drop(trx, actor, [imageIn(images, imageId)]);
      await repository.saveOrder(
        trx,
        images.filter(({ id }) => id !== imageId),
      );
    });
  }

  /** A transaction in which a whole gallery may be emptied or withdrawn. */
  transact<T>(work: (trx: Transaction) => Promise<T>, actor: Actor): Promise<T> {
    return this.assets.uses.transact(work, actor);
  }

  async empty(trx: Transaction, actor: Actor, product: ProductRow): Promise<void> {
    await this.drop(trx, actor, await repository.listImages(trx, [product.id]));
  }

  async followPublishing(trx: Transaction, actor: Actor, product: ProductRow): Promise<void> {
    const ids = (await repository.listImages(trx, [product.id])).map((image) => image.assetId);
    await (product.published
      ? this.assets.uses.attached(trx, actor, ids, 'public')
      : this.assets.uses.changed(trx, actor, ids));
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
    await this.assets.uses.changed(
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
      await holdProduct(trx, actor, productId);
      await work(trx, await repository.listImages(trx, [productId]));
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
      lock: (trx) => holdProduct(trx, actor, productId),
      attach: async (trx, asset, product) => {
        requireImage(asset);
        const images = await repository.listImages(trx, [productId]);
        if (product.published && !images.some((image) => image.assetId === asset.id)) {
          requireMayPublish({ name: asset.bucket, isPublic: asset.bucketIsPublic });
          this.assets.uses.requirePublishable(asset);
        }
        await work(trx, images, asset);
        await this.assets.uses.attached(trx, actor, [asset.id], product.published ? 'public' : 'unchanged');
      },
    });
  }
}
