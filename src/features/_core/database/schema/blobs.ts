import { sql } from 'drizzle-orm';
import { index, integer, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import type { Analysis } from '../../images/types.ts';
import { organisationId, organisations } from './accounts.ts';
import { byteCount, id, instant } from './columns.ts';

export type Verdict = 'clean' | 'infected' | 'unscannable';

export const blobs = pgTable(
  'blobs',
  {
    id: id(),
    organisationId: organisationId(),
    sha256: text().notNull(),
    size: byteCount().notNull(),
    /** What decoding the bytes revealed. Null unless they were decoded. */
    analysis: jsonb().$type<Analysis>(),
    /** The `text` of the analysis. It is stored apart, so that listings and downloads do not read it. */
    extractedText: text(),
    /**
     * The virus scanner's result, with the signature or the reason in `finding`. Both are null before the
     * first scan.
     */
    verdict: text().$type<Verdict>(),
    finding: text(),
    /** Set while a store that should have a copy may lack one. */
    unplacedSince: instant(),
    /** Kept only for an organisation whose store has a cold tier. */
    readAt: instant(),
    cooledAt: instant(),
    createdAt: instant().notNull(),
  },
  (table) => [
    uniqueIndex('blobs_content').on(table.organisationId, table.sha256),
    index('blobs_quarantined').on(table.organisationId, table.id).where(sql`finding is not null`),
    index('blobs_unplaced').on(table.unplacedSince).where(sql`unplaced_since is not null`),
  ],
);

export const blobId = () =>
  uuid()
    .notNull()
    .references(() => blobs.id);

/** `staged` is a piece of an unfinished upload. */
export type LocationState = 'pending' | 'staged' | 'stored' | 'deleting';

export type Damage = 'missing' | 'corrupt';

/**
 * The master keys in use, each identified by a hash. A retired key has no row, so nothing can be written
 * with it.
 */
export const encryptionKeys = pgTable('encryption_keys', { id: text().primaryKey() });

/** A key's row exists from before its first byte is written until after its object is deleted. */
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
    /**
     * Until this time a presigned URL can write the key again, so the row is kept even if the object is
     * deleted.
     */
    heldUntil: instant(),
    /** What was last found wrong with the stored bytes. */
    damage: text().$type<Damage>(),
    /** Both null if the bytes are not encrypted. */
    keyId: text().references(() => encryptionKeys.id),
    wrappedKey: text(),
  },
  (table) => [
    uniqueIndex('blob_locations_key').on(table.store, table.key),
    index('blob_locations_blob').on(table.blobId),
    index('blob_locations_master_key').on(table.keyId).where(sql`key_id is not null`),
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
