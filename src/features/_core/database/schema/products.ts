import { boolean, index, integer, pgTable, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import { organisationId } from './accounts.ts';
import { assetId } from './assets.ts';
import { id, instant } from './columns.ts';

export const products = pgTable(
  'products',
  {
    id: id(),
    organisationId: organisationId(),
    name: text().notNull(),
    sku: text(),
    /** The SKU without case or punctuation, by which photos' names find it. */
    looseSku: text(),
    description: text().notNull(),
    /** Name and SKU without case or accents. */
    searchText: text().notNull(),
    published: boolean().notNull(),
    createdAt: instant().notNull(),
    updatedAt: instant().notNull(),
  },
  (table) => [
    uniqueIndex('products_sku').on(table.organisationId, table.sku),
    index('products_loose_sku').on(table.organisationId, table.looseSku),
    index('products_organisation').on(table.organisationId, table.id),
  ],
);

export const productImages = pgTable(
  'product_images',
  {
    id: id(),
    organisationId: organisationId(),
    productId: uuid()
      .notNull()
      .references(() => products.id),
    assetId: assetId(),
    sortOrder: integer().notNull(),
    alt: text().notNull(),
  },
  (table) => [
    uniqueIndex('product_images_once').on(table.productId, table.assetId),
    index('product_images_asset').on(table.assetId),
  ],
);
