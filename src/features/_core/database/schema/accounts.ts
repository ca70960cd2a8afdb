import {
  bigint,
  boolean,
  index,
  integer,
  jsonb,
  pgTable,
  text,
  uniqueIndex,
  uuid,
} from 'drizzle-orm/pg-core';
import type { KeyScope, Role } from '../../auth/schemas.ts';
import { id, instant } from './columns.ts';

/** This table has one row. Each store's marker contains its id. */
export const installation = pgTable('installation', {
  slot: integer().primaryKey(),
  id: uuid().notNull(),
  setUpAt: instant(),
  /** The backup that is being restored. Until that is done, the service neither starts nor sweeps. */
  restoring: text(),
  /** The id of the backup that this installation was restored from. It may go on using that backup's folder. */
  restoredFrom: text(),
  /** The secrets of restored installations, whose signed links stay valid. Sealed with APP_SECRET. */
  formerSecrets: text(),
  /** The store of new organisations, once `default` has been migrated to another. */
  newStore: text(),
  /** The local folders that were given a marker. One that lacks it later is a disk that is not mounted. */
  markedFolders: jsonb().$type<string[]>(),
});

export const organisations = pgTable(
  'organisations',
  {
    id: id(),
    name: text().notNull(),
    store: text().notNull().default('default'),
    /**
     * Whether its admins see the whole installation's metrics, checks and jobs. The default serves
     * organisations that are older than this column, whose admins could already see them.
     */
    isOperator: boolean().notNull().default(true),
    createdAt: instant().notNull(),
  },
  (table) => [uniqueIndex('organisations_name').on(table.name)],
);

export const organisationId = () =>
  uuid()
    .notNull()
    .references(() => organisations.id);

export const users = pgTable(
  'users',
  {
    id: id(),
    organisationId: organisationId(),
    role: text().$type<Role | 'app'>().notNull(),
    name: text().notNull(),
    email: text().notNull(),
    emailVerified: boolean().notNull(),
    image: text(),
    /** Set while the account's files and records are being removed. The account can no longer act. */
    removedAt: instant(),
    lockedAt: instant(),
    /** Makes one admin an operator, although the organisation's other admins are not. */
    isOperator: boolean().notNull().default(false),
    plan: text().notNull().default('unlimited'),
    planEndsAt: instant(),
    createdAt: instant().notNull(),
    updatedAt: instant().notNull(),
  },
  (table) => [
    uniqueIndex('users_email').on(table.email),
    index('users_organisation').on(table.organisationId),
  ],
);

export const userId = () =>
  uuid()
    .notNull()
    .references(() => users.id, { onDelete: 'cascade' });

/** Unlike `userId`, this keeps the account from being deleted before what it owns. */
export const ownerId = () =>
  uuid()
    .notNull()
    .references(() => users.id);

// better-auth reads and writes the next three tables, and sets their columns.
export const sessions = pgTable(
  'sessions',
  {
    id: id(),
    userId: userId(),
    token: text().notNull(),
    ipAddress: text(),
    userAgent: text(),
    expiresAt: instant().notNull(),
    createdAt: instant().notNull(),
    updatedAt: instant().notNull(),
  },
  (table) => [uniqueIndex('sessions_token').on(table.token), index('sessions_user').on(table.userId)],
);

export const credentials = pgTable(
  'credentials',
  {
    id: id(),
    userId: userId(),
    accountId: text().notNull(),
    providerId: text().notNull(),
    password: text(),
    accessToken: text(),
    refreshToken: text(),
    idToken: text(),
    accessTokenExpiresAt: instant(),
    refreshTokenExpiresAt: instant(),
    scope: text(),
    createdAt: instant().notNull(),
    updatedAt: instant().notNull(),
  },
  (table) => [index('credentials_user').on(table.userId)],
);

export const verifications = pgTable('verifications', {
  id: id(),
  identifier: text().notNull(),
  value: text().notNull(),
  expiresAt: instant().notNull(),
  createdAt: instant().notNull(),
  updatedAt: instant().notNull(),
});

export const apiKeys = pgTable(
  'api_keys',
  {
    id: id(),
    organisationId: organisationId(),
    userId: userId(),
    name: text().notNull(),
    /** The key's first characters, which are shown so that people can tell keys apart. */
    prefix: text().notNull(),
    scope: text().$type<KeyScope>().notNull().default('full'),
    sha256: text().notNull(),
    createdAt: instant().notNull(),
    lastUsedAt: instant(),
  },
  (table) => [uniqueIndex('api_keys_sha256').on(table.sha256), index('api_keys_user').on(table.userId)],
);

/** rate-limiter-flexible sets these columns and their order. */
export const rateLimits = pgTable('rate_limits', {
  key: text().primaryKey(),
  points: integer().notNull(),
  expire: bigint({ mode: 'number' }),
});
