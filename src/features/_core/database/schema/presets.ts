import { jsonb, pgTable, primaryKey, text } from 'drizzle-orm/pg-core';
import type { Transform } from '../../images/schemas.ts';
import { organisationId } from './accounts.ts';
import { instant } from './columns.ts';

/** An organisation's named transforms. A row takes the place of the built-in preset with the same name. */
export const presets = pgTable(
  'presets',
  {
    organisationId: organisationId(),
    name: text().notNull(),
    /** Null marks a built-in preset that the organisation has deleted. */
    transform: jsonb().$type<Transform>(),
    updatedAt: instant().notNull(),
  },
  (table) => [primaryKey({ name: 'presets_key', columns: [table.organisationId, table.name] })],
);
