import { index, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import type { Role, Scope } from '../../auth/schemas.ts';
import { organisationId, userId, users } from './accounts.ts';
import { byteCount, id, instant } from './columns.ts';

interface StoredPlanRules {
  mayUpload: boolean;
  maxSize: number | null;
  allowedTypes: string[];
  quota: number | null;
  uploadsPerHour: number | null;
  uploadsPerHourPerAddress: number | null;
  uploader: 'picker' | 'dropzone';
}

/** A link that makes an account or, with `userId`, sets that account's password. */
export const invitations = pgTable(
  'invitations',
  {
    id: id(),
    organisationId: organisationId(),
    userId: uuid().references(() => users.id, { onDelete: 'cascade' }),
    sha256: text().notNull(),
    email: text(),
    role: text().$type<Role>().notNull(),
    plan: text().notNull(),
    expiresAt: instant().notNull(),
    /** The admin who made the link. Null if a command made it, or a release that did not record this. */
    createdBy: uuid(),
    /** The API key that made the link, if one did. */
    createdByKey: uuid(),
  },
  (table) => [
    uniqueIndex('invitations_sha256').on(table.sha256),
    index('invitations_organisation').on(table.organisationId, table.id),
  ],
);

/** An app acts through an account of its own, whose id is its client id. */
export const apps = pgTable(
  'apps',
  {
    userId: userId().primaryKey(),
    organisationId: organisationId(),
    secretSha256: text().notNull(),
    /** The secret before the last rotation, which works until `formerUntil`. */
    formerSha256: text(),
    formerUntil: instant(),
    scopes: jsonb().$type<Scope[]>().notNull(),
    bucketIds: jsonb().$type<string[]>(),
  },
  (table) => [index('apps_organisation').on(table.organisationId)],
);

/** Credentials for the S3 API, of a person's account or an app's. */
export const s3Keys = pgTable(
  's3_keys',
  {
    id: id(),
    organisationId: organisationId(),
    userId: userId(),
    name: text().notNull(),
    accessKey: text().notNull(),
    /** Encrypted with APP_SECRET. A hash would not do, since checking a signature takes the secret itself. */
    encryptedSecret: text().notNull(),
    createdAt: instant().notNull(),
    lastUsedAt: instant(),
  },
  (table) => [uniqueIndex('s3_keys_access_key').on(table.accessKey), index('s3_keys_user').on(table.userId)],
);

/** Every key that has signed a public transform, so that such URLs outlive a change of APP_SECRET. */
export const transformKeys = pgTable('transform_keys', { key: text().primaryKey() });

/** The plans that an organisation changed or added. The shipped ones are in the code. */
export const plans = pgTable(
  'plans',
  {
    organisationId: organisationId(),
    name: text().notNull(),
    rules: jsonb().$type<StoredPlanRules>().notNull(),
  },
  (table) => [primaryKey({ name: 'plans_key', columns: [table.organisationId, table.name] })],
);

/** Quota that is reserved for an upload in progress. The upload keeps extending `expiresAt`. */
export const reservations = pgTable(
  'reservations',
  {
    id: id(),
    organisationId: organisationId(),
    userId: userId(),
    bytes: byteCount().notNull(),
    /** For an app's end user, the bucket and folder whose quota the space counts against. */
    bucketId: uuid(),
    folder: text(),
    expiresAt: instant().notNull(),
  },
  (table) => [index('reservations_user').on(table.userId)],
);
