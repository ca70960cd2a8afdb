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
import { organisationId, ownerId } from './accounts.ts';
import { assets, buckets } from './assets.ts';
import { blobId } from './blobs.ts';
import { byteCount, id, instant } from './columns.ts';

/** One row for each folder and owner, with the totals of that owner's files in and below the folder. */
export const folders = pgTable(
  'folders',
  {
    organisationId: organisationId(),
    bucketId: uuid()
      .notNull()
      .references(() => buckets.id),
    /** Ends in a slash. The bucket's root has no row. */
    path: text().notNull(),
    ownerId: ownerId(),
    parent: text().notNull(),
    files: byteCount().notNull(),
    bytes: byteCount().notNull(),
  },
  (table) => [
    primaryKey({ name: 'folders_key', columns: [table.bucketId, table.path, table.ownerId] }),
    index('folders_parent').on(table.bucketId, table.parent, table.path),
    index('folders_owner').on(table.ownerId),
  ],
);

/** A move, deletion or restoration of a large folder that is in progress. The last batch deletes the row. */
export const folderChanges = pgTable('folder_changes', {
  id: id(),
  organisationId: organisationId(),
  bucketId: uuid()
    .notNull()
    .references(() => buckets.id, { onDelete: 'cascade' }),
  /** Set if only one account's files are changed. */
  ownerId: uuid(),
  kind: text().$type<'move' | 'trash' | 'restore'>().notNull(),
  path: text().notNull(),
  /** The folder's path afterwards. Only a move makes it differ from `path`. */
  destination: text().notNull(),
  /** When the files go, or went, into the trash. */
  trashedAt: instant(),
  /** How far the work has come, in a form that depends on `kind`. */
  progress: text(),
  /** Who asked for it, for the audit log. */
  author: jsonb().$type<{ userId: string; name: string; address?: string }>().notNull(),
});

/**
 * For rows that are deleted together with their asset. A record's reference, in contrast, prevents the
 * deletion.
 */
const partOfAsset = () =>
  uuid()
    .notNull()
    .references(() => assets.id, { onDelete: 'cascade' });

export const assetVersions = pgTable(
  'asset_versions',
  {
    id: id(),
    organisationId: organisationId(),
    assetId: partOfAsset(),
    version: integer().notNull(),
    blobId: blobId(),
    originalName: text().notNull(),
    mimeType: text().notNull(),
    charset: text(),
    urlKey: text().notNull(),
    replacedAt: instant().notNull(),
  },
  (table) => [
    uniqueIndex('asset_versions_number').on(table.assetId, table.version),
    uniqueIndex('asset_versions_url_key').on(table.urlKey),
    index('asset_versions_blob').on(table.blobId),
    index('asset_versions_age').on(table.replacedAt),
  ],
);

export const shares = pgTable(
  'shares',
  {
    id: id(),
    organisationId: organisationId(),
    assetId: partOfAsset(),
    token: text().notNull(),
    /** The account or app that made the link, which may have been removed since. Null on links older than this column. */
    createdBy: uuid(),
    passwordHash: text(),
    /** Whether an image is given as it was uploaded, rather than as its WebP. */
    original: boolean().notNull(),
    maxDownloads: integer(),
    downloads: integer().notNull(),
    expiresAt: instant(),
    createdAt: instant().notNull(),
  },
  (table) => [uniqueIndex('shares_token').on(table.token), index('shares_asset').on(table.assetId)],
);
