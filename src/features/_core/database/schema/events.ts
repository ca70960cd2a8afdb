import { index, integer, jsonb, pgTable, text, uuid } from 'drizzle-orm/pg-core';
import { organisationId } from './accounts.ts';
import { id, instant } from './columns.ts';

/** Triggers refuse to change a row, or to delete one while its organisation has an account. */
export const auditEvents = pgTable(
  'audit_events',
  {
    id: id(),
    organisationId: organisationId(),
    action: text().notNull(),
    // These have no foreign keys, because an entry outlives its actor and its target.
    actorId: uuid(),
    targetId: uuid(),
    actorName: text(),
    address: text(),
    target: text().notNull(),
    details: jsonb().$type<Record<string, unknown>>().notNull(),
    createdAt: instant().notNull(),
  },
  (table) => [
    index('audit_events_organisation').on(table.organisationId, table.id),
    index('audit_events_target').on(table.targetId, table.id),
  ],
);

export const webhooks = pgTable(
  'webhooks',
  {
    id: id(),
    organisationId: organisationId(),
    url: text().notNull(),
    secret: text().notNull(),
    events: jsonb().$type<string[]>().notNull(),
    createdAt: instant().notNull(),
  },
  (table) => [index('webhooks_organisation').on(table.organisationId)],
);

export const webhookDeliveries = pgTable(
  'webhook_deliveries',
  {
    id: id(),
    organisationId: organisationId(),
    webhookId: uuid()
      .notNull()
      .references(() => webhooks.id, { onDelete: 'cascade' }),
    type: text().notNull(),
    /** The body is stored as text, since every attempt must sign and send the same bytes. */
    body: text().notNull(),
    state: text().$type<'pending' | 'delivered' | 'failed'>().notNull(),
    attempts: integer().notNull(),
    status: integer(),
    error: text(),
    createdAt: instant().notNull(),
    attemptedAt: instant(),
  },
  (table) => [
    index('webhook_deliveries_webhook').on(table.webhookId, table.id),
    index('webhook_deliveries_age').on(table.createdAt),
  ],
);
