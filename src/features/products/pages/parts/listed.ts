import type { Product, ProductImage } from '../../schemas.ts';

/** A row of the product table. */
export interface ListedProduct extends Omit<Product, 'images' | 'description'> {
  cover?: ProductImage;
  imageCount: number;
  missingAltCount: number;
}
