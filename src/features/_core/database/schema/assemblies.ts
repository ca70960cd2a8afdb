import { boolean, integer, pgTable, primaryKey, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import { organisationId } from './accounts.ts';
import { blobLocations } from './blobs.ts';
import { byteCount, id } from './columns.ts';

/** A staged object that is built inside its store from parts of one size. Its id is the id of its upload. */
export const assemblies = pgTable(
  'assemblies',
  {
    id: id(),
    organisationId: organisationId(),
    locationId: uuid()
      .notNull()
      .references(() => blobLocations.id),
    /** The store's own name for the unfinished object, such as an S3 upload id. */
    handle: text().notNull(),
    partSize: byteCount().notNull(),
    /** Whether the client writes the parts through presigned URLs. Only the store then knows what arrived. */
    isDirect: boolean().notNull(),
    /** A closed assembly takes no more parts. */
    isClosed: boolean().notNull(),
  },
  (table) => [uniqueIndex('assemblies_location').on(table.locationId)],
);

/** The place of one part in an assembly. A writer inserts the row before it writes, so a slot has one writer. */
export const assemblySlots = pgTable(
  'assembly_slots',
  {
    organisationId: organisationId(),
    assemblyId: uuid()
      .notNull()
      .references(() => assemblies.id),
    number: integer().notNull(),
    size: byteCount().notNull(),
    /** The store's receipt for the part, such as an ETag. Null while the slot holds no part of the upload. */
    receipt: text(),
  },
  (table) => [primaryKey({ name: 'assembly_slots_key', columns: [table.assemblyId, table.number] })],
);
