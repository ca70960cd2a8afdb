import { sql } from 'drizzle-orm';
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
import type { SavedEdit } from '../../images/edits.ts';
import type { FocalPoint } from '../../images/schemas.ts';
import { organisationId, ownerId, userId } from './accounts.ts';
import { blobId } from './blobs.ts';
import { byteCount, id, instant } from './columns.ts';

export interface CorsRule {
  id?: string;
  allowedOrigins: string[];
  allowedMethods: string[];
  allowedHeaders: string[];
  exposeHeaders: string[];
  maxAgeSeconds?: number;
}

export interface FormerAddress {
  /** The address counts only while the asset still has this key. */
  urlKey: string;
  fileName: string;
  /** Whether it was the asset's `url`, which a public file serves without a signature. */
  wasPublished: boolean;
}

export const buckets = pgTable(
  'buckets',
  {
    id: id(),
    organisationId: organisationId(),
    name: text().notNull(),
    /** If null, each file decides its own visibility. */
    isPublic: boolean(),
    allowedTypes: jsonb().$type<string[]>(),
    blockedExtensions: jsonb().$type<string[]>(),
    maxSize: byteCount(),
    servesByPath: boolean().notNull().default(false),
    isShared: boolean().notNull().default(false),
    /** When the bucket last stopped being shared. Files from before then outlive their owner's account. */
    unsharedAt: instant(),
    keepsVersions: boolean().notNull().default(true),
    usesTrash: boolean().notNull().default(true),
    /** For browsers that call the S3 API. */
    corsRules: jsonb().$type<CorsRule[]>(),
    createdAt: instant().notNull(),
  },
  (table) => [uniqueIndex('buckets_name').on(table.organisationId, table.name)],
);

const isLive = sql`trashed_at is null`;

export const assets = pgTable(
  'assets',
  {
    id: id(),
    organisationId: organisationId(),
    ownerId: ownerId(),
    bucketId: uuid()
      .notNull()
      .references(() => buckets.id),
    /**
     * Empty for the bucket's root, and otherwise ends in a slash. The path is `folder` followed by `name`.
     */
    folder: text().notNull(),
    name: text().notNull(),
    /**
     * For `photo (7).jpg`, these hold `photo.jpg` and 7, so that one index lookup finds the next free
     * number.
     */
    numberedFrom: text(),
    number: integer(),
    /**
     * The S3 key, if that is no valid path, such as `a//b` or `a/`. Every other asset's key is its path.
     * The indexes `assets_key` and `assets_owner_key` are on an expression, and so are written by hand in a migration.
     */
    objectKey: text(),
    originalName: text().notNull(),
    mimeType: text().notNull(),
    charset: text(),
    isPublic: boolean().notNull(),
    /** The file is public only because a record publishes it, and becomes private when no record does. */
    isPublicByUse: boolean().notNull(),
    /** The file was uploaded for a record, and is deleted when no record refers to it any more. */
    isForRecord: boolean().notNull(),
    focalPoint: jsonb().$type<FocalPoint>(),
    edit: jsonb().$type<SavedEdit>(),
    /** Set when `images rebuild` changed the address of the original, so that the earlier one still works. */
    formerAddress: jsonb().$type<FormerAddress>(),
    /** Its content cannot be replaced. */
    isReadOnly: boolean().notNull(),
    /** Set on a temporary upload until it is attached. */
    expiresAt: instant(),
    isLocked: boolean().notNull(),
    trashedAt: instant(),
    title: text().notNull(),
    alt: text().notNull(),
    tags: jsonb().$type<string[]>().notNull(),
    custom: jsonb().$type<Record<string, unknown>>().notNull(),
    /** Derived from the name and the fields above, for sorting and for the full-text index. */
    sortName: text().notNull(),
    searchTerms: text().notNull(),
    downloads: byteCount().notNull(),
    lastAccessedAt: instant(),
    /** Counts from 1, and goes up whenever the content is replaced. */
    version: integer().notNull(),
    /** A copy of the blob's size, so that an index can sort by it. */
    size: byteCount().notNull(),
    blobId: blobId(),
    /** The unguessable part of the asset's URLs. It changes with the content. */
    urlKey: text().notNull(),
    createdAt: instant().notNull(),
    updatedAt: instant().notNull(),
  },
  (table) => [
    uniqueIndex('assets_path').on(table.bucketId, table.folder, table.name).where(isLive),
    index('assets_by_date').on(table.bucketId, table.folder, table.id).where(isLive),
    index('assets_by_name').on(table.bucketId, table.folder, table.sortName, table.id).where(isLive),
    index('assets_by_size').on(table.bucketId, table.folder, table.size, table.id).where(isLive),
    index('assets_trash').on(table.organisationId, table.id).where(sql`trashed_at is not null`),
    uniqueIndex('assets_url_key').on(table.urlKey),
    index('assets_numbered').on(table.bucketId, table.folder, table.numberedFrom, table.number).where(isLive),
    index('assets_organisation').on(table.organisationId, table.id),
    // With the size in the index, a quota is added up without reading the rows.
    index('assets_owner').on(table.ownerId, table.id, table.size),
    index('assets_trash_by_folder')
      .on(table.bucketId, table.folder, table.size)
      .where(sql`trashed_at is not null`),
    index('assets_replaced').on(table.ownerId).where(sql`version > 1`),
    index('assets_replaced_by_folder').on(table.bucketId, table.folder).where(sql`version > 1`),
    index('assets_expiry').on(table.expiresAt).where(sql`expires_at is not null`),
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
