import type { Page } from '../shared/api/page.ts';
import type * as Api from './api.ts';
import type {
  Asset,
  ImageChoice,
  Product,
  ProductFields,
  ProductImage,
  ProductPage,
  ProductQuery,
  Share,
  ShareOptions,
  SignedUrl,
  SignOptions,
  Version,
} from './api.ts';
import { type Connection, toQueryString } from './connection.ts';

/** Any parameter may also be given as text, as it is in a URL. */
export type AssetQuery = { [Name in keyof Api.AssetQuery]: Api.AssetQuery[Name] | string };

export interface AssetChanges extends Api.AssetChanges {
  /** @deprecated `update` has never sent this. Use `tags`, or the bulk action `tag`. */
  addTags?: string[];
}

/** A record of your own app, and one of its lists of files. */
export interface AttachmentAddress {
  objectType: string;
  objectId: string | number;
  tag: string;
}

/** Builds a path in which every value is one segment. */
function encodePath(parts: TemplateStringsArray, ...values: (string | number)[]): string {
  return String.raw(parts, ...values.map((value) => encodeURIComponent(value)));
}

async function unwrapItems<Item>(page: Promise<Page<Item>>): Promise<Item[]> {
  return (await page).items;
}

export class Assets {
  constructor(private readonly api: Connection) {}

  list(query: AssetQuery = {}): Promise<Page<Asset>> {
    return this.api.call('GET', `/api/assets${toQueryString(query)}`);
  }

  /** Every match, page after page. */
  async *all(query: AssetQuery = {}): AsyncGenerator<Asset> {
    for (let cursor = query.cursor; ; ) {
      const { items, nextCursor } = await this.list({ limit: 200, ...query, cursor });
      yield* items;
      if (!nextCursor) return;
      cursor = nextCursor;
    }
  }

  get(id: string): Promise<Asset> {
    return this.api.call('GET', encodePath`/api/assets/${id}`);
  }

  stat(path: string, bucket?: string): Promise<Asset> {
    return this.api.call('GET', `/api/files/stat${toQueryString({ path, bucket })}`);
  }

  /** Also moves and renames, by `path`. */
  update(id: string, changes: Omit<AssetChanges, 'addTags'>): Promise<Asset> {
    return this.api.call('PATCH', encodePath`/api/assets/${id}`, changes);
  }

  /** Crops, flips and rotates an image, in place of any earlier edit. The asset gets new URLs. */
  edit(id: string, edit: Api.EditOptions): Promise<Asset> {
    return this.api.call('PUT', encodePath`/api/assets/${id}/edit`, edit);
  }

  undoEdit(id: string): Promise<Asset> {
    return this.api.call('DELETE', encodePath`/api/assets/${id}/edit`);
  }

  copy(id: string, path?: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/copy`, { path });
  }

  /** To the trash, unless `permanent`. */
  delete(id: string, options: { permanent?: boolean } = {}): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/assets/${id}` + toQueryString(options));
  }

  restore(id: string): Promise<Asset> {
    return this.api.call('POST', encodePath`/api/assets/${id}/restore`);
  }

  versions(id: string): Promise<Version[]> {
    return unwrapItems(this.api.call('GET', encodePath`/api/assets/${id}/versions`));
  }

  sign(id: string, options: SignOptions = {}): Promise<SignedUrl> {
    return this.api.call('POST', encodePath`/api/assets/${id}/sign`, options);
  }

  share(id: string, options: ShareOptions = {}): Promise<Share> {
    return this.api.call('POST', encodePath`/api/assets/${id}/shares`, options);
  }
}

export class Products {
  constructor(private readonly api: Connection) {}

  list(query: ProductQuery = {}): Promise<ProductPage> {
    return this.api.call('GET', `/api/products${toQueryString(query)}`);
  }

  get(id: string): Promise<Product> {
    return this.api.call('GET', encodePath`/api/products/${id}`);
  }

  create(fields: ProductFields): Promise<Product> {
    return this.api.call('POST', '/api/products', fields);
  }

  update(id: string, changes: Partial<ProductFields>): Promise<Product> {
    return this.api.call('PATCH', encodePath`/api/products/${id}`, changes);
  }

  delete(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/products/${id}`);
  }

  addImage(id: string, image: { assetId: string; alt?: string }): Promise<ProductImage> {
    return this.api.call('POST', encodePath`/api/products/${id}/images`, image);
  }

  updateImage(id: string, imageId: string, changes: ImageChoice): Promise<ProductImage> {
    return this.api.call('PATCH', encodePath`/api/products/${id}/images/${imageId}`, changes);
  }

  removeImage(id: string, imageId: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/products/${id}/images/${imageId}`);
  }

  reorderImages(id: string, ids: string[]): Promise<ProductImage[]> {
    return unwrapItems(this.api.call('PUT', encodePath`/api/products/${id}/images/order`, { ids }));
  }
}

function listPath({ objectType, objectId, tag }: AttachmentAddress): string {
  return encodePath`/api/attachments/${objectType}/${objectId}/${tag}`;
}

export class Attachments {
  constructor(private readonly api: Connection) {}

  list(address: AttachmentAddress): Promise<Asset[]> {
    return unwrapItems(this.api.call('GET', listPath(address)));
  }

  append(address: AttachmentAddress, assetIds: string[]): Promise<Asset[]> {
    return unwrapItems(this.api.call('POST', listPath(address), { assetIds }));
  }

  replace(address: AttachmentAddress, assetIds: string[]): Promise<Asset[]> {
    return unwrapItems(this.api.call('PUT', listPath(address), { assetIds }));
  }

  /** Without `assetIds`, all under the tag. */
  remove(address: AttachmentAddress, assetIds?: string[]): Promise<void> {
    return this.api.call('DELETE', listPath(address), assetIds && { assetIds });
  }

  /** For a record that is being deleted. */
  removeAll({ objectType, objectId }: Omit<AttachmentAddress, 'tag'>): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/attachments/${objectType}/${objectId}`);
  }
}
