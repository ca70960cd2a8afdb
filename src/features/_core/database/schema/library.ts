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

/** What a folder's share link accepts from its visitors. */
export interface ShareUploadRules {
  maxFiles: number;
  maxSize: number | null;
  allowedTypes: string[];
  hidesFiles: boolean;
}

/** A link to one file (`assetId`), to a selection (`assetIds`) or, if both are null, to a folder. */
export const shares = pgTable(
  'shares',
  {
    id: id(),
    organisationId: organisationId(),
    assetId: uuid().references(() => assets.id, { onDelete: 'cascade' }),
    assetIds: jsonb().$type<string[]>(),
    /** The bucket of a folder, or of a selection whose files are all in one. */
    bucketId: uuid().references(() => buckets.id, { onDelete: 'cascade' }),
    /** The shared folder. For a selection, the folder to which its creator was confined, if any. */
    folder: text().notNull().default(''),
    /** Set if the creator reached only their own files in the folder. The link never shows more. */
    ownerId: uuid(),
    /** When the folder was deleted. The link works again only if that deletion is undone. */
    trashedAt: instant(),
    uploadRules: jsonb().$type<ShareUploadRules>(),
    uploads: integer().notNull().default(0),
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
  (table) => [
    uniqueIndex('shares_token').on(table.token),
    index('shares_asset').on(table.assetId),
    index('shares_folder').on(table.bucketId, table.folder),
    index('shares_organisation').on(table.organisationId, table.id),
  ],
);
