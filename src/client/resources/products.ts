import type {
  BulkResult,
  ImageChoice,
  PhotoMatch,
  Product,
  ProductAction,
  ProductFields,
  ProductImage,
  ProductOriginal,
  ProductPage,
  ProductQuery,
} from '../api.ts';
import { type Connection, toQueryString } from '../connection.ts';
import { encodePath, unwrapItems } from '../paths.ts';
import { isChoice, uploadForRecord } from '../upload/for-record.ts';
import type { UploadSource } from '../upload/source.ts';
import type { UploadSettings } from '../upload/start.ts';

export class Products {
  constructor(private readonly api: Connection) {}

  list(query: ProductQuery = {}): Promise<ProductPage> {
    return this.api.call('GET', `/api/products${toQueryString(query)}`);
  }

  get(id: string): Promise<Product> {
    return this.api.call('GET', encodePath`/api/products/${id}`);
  }

  /** `distinctSku` allows a SKU that differs from another only in letter case. */
  create(fields: ProductFields, options: { distinctSku?: boolean } = {}): Promise<Product> {
    return this.api.call('POST', `/api/products${toQueryString(options)}`, fields);
  }

  update(
    id: string,
    changes: Partial<ProductFields>,
    options: { distinctSku?: boolean } = {},
  ): Promise<Product> {
    return this.api.call('PATCH', encodePath`/api/products/${id}` + toQueryString(options), changes);
  }

  delete(id: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/products/${id}`);
  }

  /** Takes a stored file as `{ assetId }`, or anything that `upload` takes, with its settings. */
  async addImage(
    id: string,
    image: { assetId: string; alt?: string } | UploadSource,
    settings: UploadSettings = {},
  ): Promise<ProductImage> {
    return this.api.call('POST', encodePath`/api/products/${id}/images`, await this.choose(image, settings));
  }

  async updateImage(
    id: string,
    imageId: string,
    changes: ImageChoice | UploadSource,
    settings: UploadSettings = {},
  ): Promise<ProductImage> {
    return this.api.call(
      'PATCH',
      encodePath`/api/products/${id}/images/${imageId}`,
      await this.choose(changes, settings),
    );
  }

  removeImage(id: string, imageId: string): Promise<void> {
    return this.api.call('DELETE', encodePath`/api/products/${id}/images/${imageId}`);
  }

  reorderImages(id: string, ids: string[]): Promise<ProductImage[]> {
    return unwrapItems(this.api.call('PUT', encodePath`/api/products/${id}/images/order`, { ids }));
  }

  bulk(request: { ids: string[]; action: ProductAction }): Promise<BulkResult> {
    return this.api.call('POST', '/api/products/bulk', request);
  }

  /** Finds the product for each photo by the SKU in its name. */
  match(filenames: string[]): Promise<PhotoMatch[]> {
    return unwrapItems(this.api.call('POST', '/api/products/match', { filenames }));
  }

  /** The names and hashes of these products' photos. */
  originals(ids: string[]): Promise<ProductOriginal[]> {
    return unwrapItems(this.api.call('POST', '/api/products/originals', { ids }));
  }

  private async choose(image: ImageChoice | UploadSource, settings: UploadSettings): Promise<ImageChoice> {
    if (isChoice<ImageChoice>(image)) return { alt: settings.alt, ...image };
    return {
      assetId: await uploadForRecord(this.api, image, { path: 'products/', ...settings }),
      alt: settings.alt,
    };
  }
}
