import { index, integer, jsonb, pgTable, primaryKey, text, uuid } from 'drizzle-orm/pg-core';
import { organisationId, ownerId } from './accounts.ts';
import { assets, buckets } from './assets.ts';
import { blobLocations } from './blobs.ts';
import { byteCount, id, instant } from './columns.ts';

export type { CorsRule } from './assets.ts';

export interface Checksum {
  algorithm: 'CRC32' | 'CRC32C' | 'CRC64NVME' | 'SHA1' | 'SHA256';
  /** As S3 shows it: in base64, followed by `-N` if it is composite. */
  value: string;
  type?: 'COMPOSITE' | 'FULL_OBJECT';
}

/** Response headers that are stored with an object, by their lower-case names. */
export type StoredHeaders = Record<string, string>;

export interface ObjectTag {
  key: string;
  value: string;
}

export interface ObjectPart {
  number: number;
  size: number;
  checksum: Checksum | null;
}

interface StoredAttributes {
  headers?: StoredHeaders;
  metadata?: Record<string, string>;
  tags?: ObjectTag[];
  isPublic?: boolean;
}

/** What an S3 client stored with an asset's content. */
export const objectDetails = pgTable('object_details', {
  assetId: uuid()
    .primaryKey()
    .references(() => assets.id, { onDelete: 'cascade' }),
  organisationId: organisationId(),
  /** The row counts only while this is the asset's version, so replacing the content in any way outdates it. */
  version: integer().notNull(),
  etag: text().notNull(),
  checksum: jsonb().$type<Checksum>(),
  headers: jsonb().$type<StoredHeaders>().notNull(),
  metadata: jsonb().$type<Record<string, string>>().notNull(),
  tags: jsonb().$type<ObjectTag[]>().notNull(),
  parts: jsonb().$type<ObjectPart[]>(),
  modifiedAt: instant().notNull(),
});

/** A multipart upload through the S3 API. Its migration adds by hand an index of the keys in byte order. */
export const objectUploads = pgTable(
  'object_uploads',
  {
    id: id(),
    organisationId: organisationId(),
    userId: ownerId(),
    bucketId: uuid()
      .notNull()
      .references(() => buckets.id),
    key: text().notNull(),
    attributes: jsonb().$type<StoredAttributes>().notNull(),
    checksumAlgorithm: text().$type<Checksum['algorithm']>(),
    checksumType: text().$type<NonNullable<Checksum['type']>>(),
    /** Of the parts that it holds now, and of the slots in its assembly whose part failed or was replaced. */
    size: byteCount().notNull(),
    /** Set once it is completed, so that a repeated request gets the same response. */
    result: jsonb().$type<{ etag: string; size: number; lastModified: string; checksum: Checksum | null }>(),
    createdAt: instant().notNull(),
    expiresAt: instant().notNull(),
  },
  (table) => [
    index('object_uploads_user').on(table.userId),
    index('object_uploads_expiry').on(table.expiresAt),
  ],
);

export const objectUploadParts = pgTable(
  'object_upload_parts',
  {
    organisationId: organisationId(),
    uploadId: uuid()
      .notNull()
      .references(() => objectUploads.id),
    number: integer().notNull(),
    locationId: uuid()
      .notNull()
      .references(() => blobLocations.id),
    size: byteCount().notNull(),
    md5: text().notNull(),
    /** Shows damage in the store at far less cost than the MD5. Null for a part from an earlier release. */
    crc32: text(),
    checksum: jsonb().$type<Checksum>(),
    createdAt: instant().notNull(),
  },
  (table) => [
    primaryKey({ name: 'object_upload_parts_key', columns: [table.uploadId, table.number] }),
    index('object_upload_parts_location').on(table.locationId),
  ],
);
