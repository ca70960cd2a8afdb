import { index, integer, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import type { Analysis } from '../../images/types.ts';
import { organisationId, organisations } from './accounts.ts';
import { byteCount, id, instant } from './columns.ts';

export const blobs = pgTable(
  'blobs',
  {
    id: id(),
    organisationId: organisationId(),
    sha256: text().notNull(),
    size: byteCount().notNull(),
    /** What decoding the bytes revealed. Null unless they were decoded. */
    analysis: jsonb().$type<Analysis>(),
    createdAt: instant().notNull(),
  },
  (table) => [uniqueIndex('blobs_content').on(table.organisationId, table.sha256)],
);

export const blobId = () =>
  uuid()
    .notNull()
    .references(() => blobs.id);

/** `staged` is a piece of an unfinished upload. */
export type LocationState = 'pending' | 'staged' | 'stored' | 'deleting';

export type Damage = 'missing' | 'corrupt';

/** A row names a key from before its first byte is written until after its last is deleted. */
export const blobLocations = pgTable(
  'blob_locations',
  {
    id: id(),
    organisationId: uuid().references(() => organisations.id, { onDelete: 'set null' }),
    store: text().notNull(),
    key: text().notNull(),
    state: text().$type<LocationState>().notNull(),
    blobId: uuid().references(() => blobs.id),
    /** When the state last changed, or the writer last showed that it is alive. */
    touchedAt: instant().notNull(),
    /** Until then a presigned URL can write the key again, so the row outlasts any earlier deletion. */
    heldUntil: instant(),
    /** What was last found wrong with the stored bytes. */
    damage: text().$type<Damage>(),
  },
  (table) => [
    uniqueIndex('blob_locations_key').on(table.store, table.key),
    index('blob_locations_blob').on(table.blobId),
    index('blob_locations_damage').on(table.damage, table.id),
    index('blob_locations_state').on(table.state, table.id),
  ],
);

export const variants = pgTable(
  'variants',
  {
    organisationId: organisationId(),
    sourceId: blobId(),
    recipe: text().notNull(),
    blobId: blobId(),
    width: integer().notNull(),
    height: integer().notNull(),
  },
  (table) => [
    primaryKey({ name: 'variants_key', columns: [table.sourceId, table.recipe] }),
    index('variants_blob').on(table.blobId),
  ],
);
