import { boolean, index, integer, jsonb, pgTable, primaryKey, text, uuid } from 'drizzle-orm/pg-core';
import type { Grant } from '../../auth/grant.ts';
import type { AppErrorCode, ErrorKind } from '../../errors.ts';
import type { Preconditions } from '../../input/preconditions.ts';
import { organisationId, ownerId } from './accounts.ts';
import { assets } from './assets.ts';
import { blobLocations } from './blobs.ts';
import { byteCount, id, instant } from './columns.ts';

interface StoredOptions {
  bucket?: string;
  path?: string;
  isPublic?: boolean;
  overwrite?: boolean;
  temporary?: boolean;
  title?: string;
  alt?: string;
  tags?: string[];
  customMetadata?: Record<string, unknown>;
  sha256?: string;
  preconditions?: Preconditions;
}

/** An upload that spans several requests: presigned, or by tus. */
export const directUploads = pgTable(
  'direct_uploads',
  {
    id: id(),
    organisationId: organisationId(),
    userId: ownerId(),
    /** The grant of the token that started the upload, if an app started it. */
    grant: jsonb().$type<Grant>(),
    kind: text().$type<'single' | 'multipart' | 'tus'>().notNull(),
    state: text().$type<'open' | 'completing' | 'completed'>().notNull(),
    filename: text().notNull(),
    contentType: text().notNull(),
    size: byteCount().notNull(),
    /** A tus client may declare the size later. Until then, `size` is the number of bytes received. */
    isSizeDeferred: boolean().notNull().default(false),
    sha256: text(),
    options: jsonb().$type<StoredOptions>().notNull(),
    /** The size of every part but the last. The parts of a tus upload can have any size. */
    partSize: byteCount().notNull(),
    /** For a tus upload: how many bytes have arrived, and the Upload-Metadata header. */
    received: byteCount().notNull(),
    tusMetadata: text(),
    /** Why the last attempt to complete the upload failed. It is cleared once the client has been told. */
    failure: jsonb().$type<{ kind: ErrorKind; code: AppErrorCode; message: string }>(),
    assetId: uuid().references(() => assets.id, { onDelete: 'set null' }),
    expiresAt: instant().notNull(),
  },
  (table) => [
    index('direct_uploads_user').on(table.userId, table.state),
    index('direct_uploads_expiry').on(table.expiresAt),
    index('direct_uploads_asset').on(table.assetId),
  ],
);

export const uploadParts = pgTable(
  'upload_parts',
  {
    organisationId: organisationId(),
    uploadId: uuid()
      .notNull()
      .references(() => directUploads.id),
    number: integer().notNull(),
    locationId: uuid()
      .notNull()
      .references(() => blobLocations.id),
    /** Null if the client writes straight to the store, which alone knows what arrived. */
    size: byteCount(),
  },
  (table) => [
    primaryKey({ name: 'upload_parts_key', columns: [table.uploadId, table.number] }),
    index('upload_parts_location').on(table.locationId),
  ],
);
