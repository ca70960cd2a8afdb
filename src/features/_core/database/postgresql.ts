import { type Dialect, PostgresDialect } from 'kysely';
import pg from 'pg';
import type { Logger } from '../logger.ts';

export function postgresDialect(url: string, log: Logger): Dialect {
  const types = new pg.TypeOverrides();
  // Sizes and sums stay far below 2^53, so they need not arrive as strings.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new pg.Pool({ connectionString: url, types, max: 10, connectionTimeoutMillis: 10_000 });
  // A lost connection is an `error` event, which ends the process unless something listens.
  pool.on('error', (err) => log.warn({ err }, 'an idle database connection was lost'));
  pool.on('connect', (client) =>
    client.on('error', (err) => log.debug({ err }, 'database connection error')),
  );
  return new PostgresDialect({ pool });
}
