import { index, integer, jsonb, pgTable, primaryKey, text, uniqueIndex, uuid } from 'drizzle-orm/pg-core';
import { organisationId, ownerId } from './accounts.ts';
import { assetId } from './assets.ts';
import { id } from './columns.ts';

interface StoredTagRules {
  multiple: boolean;
  types: string[];
  maxSize: number | null;
  visibility: 'public' | 'private' | 'never_public' | 'unchanged';
}

/** The rules that an organisation changed or added. The shipped ones are in the code. */
export const attachmentTags = pgTable(
  'attachment_tags',
  {
    organisationId: organisationId(),
    name: text().notNull(),
    rules: jsonb().$type<StoredTagRules>().notNull(),
  },
  (table) => [primaryKey({ name: 'attachment_tags_key', columns: [table.organisationId, table.name] })],
);

/**
 * One record's files under one tag. The row exists while the list has files, and locking it serialises
 * changes to the list.
 */
export const attachmentLists = pgTable(
  'attachment_lists',
  {
    id: id(),
    organisationId: organisationId(),
    ownerId: ownerId(),
    objectType: text().notNull(),
    objectId: text().notNull(),
    tag: text().notNull(),
  },
  (table) => [
    uniqueIndex('attachment_lists_address').on(
      table.organisationId,
      table.objectType,
      table.objectId,
      table.tag,
    ),
    index('attachment_lists_owner').on(table.ownerId),
    index('attachment_lists_tag').on(table.organisationId, table.tag, table.id),
  ],
);

export const attachments = pgTable(
  'attachments',
  {
    organisationId: organisationId(),
    listId: uuid()
      .notNull()
      .references(() => attachmentLists.id),
    assetId: assetId(),
    sortOrder: integer().notNull(),
  },
  (table) => [
    primaryKey({ name: 'attachments_key', columns: [table.listId, table.assetId] }),
    index('attachments_asset').on(table.assetId),
  ],
);
