import { boolean, pgTable, primaryKey, text, uuid } from 'drizzle-orm/pg-core';
import { organisationId } from './accounts.ts';
import { byteCount, id, instant } from './columns.ts';

/**
 * Each run of `check` or of the scrub. A scrub saves its position here, so that it can resume after a
 * restart.
 */
export const checks = pgTable('checks', {
  id: id(),
  kind: text().$type<'command' | 'scrub'>().notNull(),
  deep: boolean().notNull(),
  lastStore: text().notNull().default(''),
  lastKey: text().notNull(),
  objects: byteCount().notNull(),
  missing: byteCount().notNull(),
  corrupt: byteCount().notNull(),
  strays: byteCount().notNull(),
  touchedAt: instant().notNull(),
  finishedAt: instant(),
});

/** No bytes are deleted while an unexpired row exists. A backup holds one while it runs. */
export const deletionPauses = pgTable('deletion_pauses', { id: id(), until: instant().notNull() });

export const usageDays = pgTable(
  'usage_days',
  {
    organisationId: organisationId(),
    day: text().notNull(),
    files: byteCount().notNull(),
    fileBytes: byteCount().notNull(),
    distinctBytes: byteCount().notNull(),
    storedBytes: byteCount().notNull(),
  },
  (table) => [primaryKey({ name: 'usage_days_key', columns: [table.organisationId, table.day] })],
);

/** Named locks that expire, shared by all processes. They guard tus uploads and scheduled tasks. */
export const leases = pgTable('leases', {
  name: text().primaryKey(),
  holder: uuid().notNull(),
  /** Another process has asked the holder to release the lease. */
  isWanted: boolean().notNull(),
  until: instant().notNull(),
});
