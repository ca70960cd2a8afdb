import { index, integer, jsonb, pgTable, text } from 'drizzle-orm/pg-core';
import { id, instant } from './columns.ts';

/** Exists on SQLite only: on PostgreSQL, pg-boss keeps the jobs in a schema of its own. */
export const jobs = pgTable(
  'jobs',
  {
    id: id(),
    name: text().notNull(),
    payload: jsonb().$type<object>().notNull(),
    attempts: integer().notNull(),
    /**
     * When the job is next due. A worker keeps extending this while it runs the job. It is null once the
     * job is out of retries.
     */
    runAt: instant(),
    error: text(),
  },
  (table) => [index('jobs_due').on(table.name, table.runAt)],
);
