import {
  boolean,
  index,
  integer,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import type { FocalPoint } from '../../../../client/types.ts';
import { organisationId, ownerId, userId } from './accounts.ts';
import { blobId } from './blobs.ts';
import { id, instant } from './columns.ts';

export const buckets = pgTable(
  'buckets',
  { id: id(), organisationId: organisationId(), name: text().notNull(), createdAt: instant().notNull() },
  (table) => [uniqueIndex('buckets_name').on(table.organisationId, table.name)],
);

export const assets = pgTable(
  'assets',
  {
    id: id(),
    organisationId: organisationId(),
    ownerId: ownerId(),
    bucketId: uuid()
      .notNull()
      .references(() => buckets.id),
    /** Empty at the top, else ends in a slash. The path is `folder` followed by `name`. */
    folder: text().notNull(),
    name: text().notNull(),
    /** For `photo (7).jpg`: `photo.jpg` and 7. They make the next free number one look-up. */
    numberedFrom: text(),
    number: integer(),
    originalName: text().notNull(),
    mimeType: text().notNull(),
    charset: text(),
    isPublic: boolean().notNull(),
    /** Public only because a record publishes it, and private again when none does. */
    isPublicByUse: boolean().notNull().default(false),
    /** Uploaded for a record, so it goes with its last use. */
    isForRecord: boolean().notNull().default(false),
    focalPoint: jsonb().$type<FocalPoint>(),
    /** Its content cannot be replaced. */
    isReadOnly: boolean().notNull().default(false),
    /** Set on a temporary upload until it is attached. */
    expiresAt: instant(),
    blobId: blobId(),
    /** The unguessable part of the asset's URLs. It changes with the content. */
    urlKey: text().notNull(),
    createdAt: instant().notNull(),
    updatedAt: instant().notNull(),
  },
  (table) => [
    uniqueIndex('assets_path').on(table.bucketId, table.folder, table.name),
    uniqueIndex('assets_url_key').on(table.urlKey),
    index('assets_numbered').on(table.bucketId, table.folder, table.numberedFrom, table.number),
    index('assets_organisation').on(table.organisationId, table.id),
    index('assets_owner').on(table.ownerId, table.id),
    index('assets_expiry').on(table.expiresAt),
    index('assets_blob').on(table.blobId),
  ],
);

export const assetId = () =>
  uuid()
    .notNull()
    .references(() => assets.id);

export const idempotencyKeys = pgTable(
  'idempotency_keys',
  {
    organisationId: organisationId(),
    userId: userId(),
    key: text().notNull(),
    sha256: text().notNull(),
    assetId: uuid()
      .notNull()
      .references(() => assets.id, { onDelete: 'cascade' }),
    createdAt: instant().notNull(),
  },
  (table) => [
    primaryKey({ name: 'idempotency_keys_key', columns: [table.userId, table.key] }),
    index('idempotency_keys_asset').on(table.assetId),
    index('idempotency_keys_age').on(table.createdAt),
  ],
);
