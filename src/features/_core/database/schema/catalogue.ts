import { index, integer, jsonb, pgTable, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import { organisationId } from './accounts.ts';
import { id, instant } from './columns.ts';
import { products } from './products.ts';

/** An image URL that a sheet gave for a product. The row stays after the fetch, so that no later import repeats it. */
export const imageFetches = pgTable(
  'image_fetches',
  {
    id: id(),
    organisationId: organisationId(),
    productId: uuid()
      .notNull()
      .references(() => products.id, { onDelete: 'cascade' }),
    /** The last import that asked for this fetch. */
    importId: uuid().notNull(),
    url: text().notNull(),
    /** The alt text that the sheet last gave. */
    alt: text().notNull(),
    sheetRow: integer().notNull(),
    sheetColumn: text().notNull(),
    state: text().$type<'waiting' | 'fetched' | 'failed'>().notNull(),
    attempts: integer().notNull(),
    error: text(),
    /** The gallery image that the fetch made, which may have been removed since. */
    imageId: uuid(),
    /** Whose rights the fetch runs with. */
    author: jsonb().$type<{ userId: string; keyId?: string }>().notNull(),
    queuedAt: instant().notNull(),
  },
  (table) => [
    uniqueIndex('image_fetches_once').on(table.productId, table.url),
    index('image_fetches_import').on(table.organisationId, table.importId, table.state, table.id),
  ],
);
