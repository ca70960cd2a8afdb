import { boolean, pgTable, primaryKey, text, uuid } from 'drizzle-orm/pg-core';
import { organisationId } from './accounts.ts';
import { byteCount, id, instant } from './columns.ts';

/** Comparisons of the database with the store. A scrub keeps its place here, to go on after a restart. */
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

/** While a row has not run out, no bytes are deleted. A backup holds one. */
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

/** A named right that one process of all holds for a while: a tus upload's lock, or a turn at background work. */
export const leases = pgTable('leases', {
  name: text().primaryKey(),
  holder: uuid().notNull(),
  /** Another process has asked the holder to let go. */
  isWanted: boolean().notNull(),
  until: instant().notNull(),
});
