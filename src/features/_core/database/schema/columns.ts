import { bigint, timestamp, uuid } from 'drizzle-orm/pg-core';

// Return types are left to inference here: the table types are derived from them.
export const id = () => uuid().primaryKey();
export const instant = () => timestamp({ withTimezone: true, precision: 3 });
export const byteCount = () => bigint({ mode: 'number' });
