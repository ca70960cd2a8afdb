import { PostgresDialect } from 'kysely';
import pg from 'pg';
import { type DatabaseConfig, settingError } from '../config/index.ts';
import type { Logger } from '../logger.ts';
import { type PostgresFacts, readPostgresFacts } from './catalog.ts';
import { type Connection, createQueries, runTransaction, takeSnapshot } from './connection.ts';
import { migrate } from './migrate.ts';
import { negotiateTls } from './postgresql-tls.ts';
import { Watchdog } from './postgresql-watchdog.ts';
import type { Queries } from './types.ts';

const POOL_SIZE = 10;
/** The names that pg-boss accepts for a schema. */
const SCHEMA_NAME = /^[\w-]{1,50}$/;

function connect(options: pg.PoolConfig, log: Logger): Queries {
  const types = new pg.TypeOverrides();
  // Sizes and sums stay far below 2^53, so they need not arrive as strings.
  types.setTypeParser(pg.types.builtins.INT8, Number);
  types.setTypeParser(pg.types.builtins.NUMERIC, Number);
  const pool = new pg.Pool({ ...options, types, max: POOL_SIZE });
  // A lost connection is an `error` event, which ends the process unless something listens.
  pool.on('error', (err) => log.warn({ err }, 'an idle database connection was lost'));
  return createQueries(new PostgresDialect({ pool }));
}

/** Returns the schema that Stowage's tables are in, or are to be created in. */
function chooseSchema({ schema, searchPath, installedIn }: PostgresFacts): string {
  if (schema === null) {
    throw settingError(
      `DATABASE_URL has the search_path ${searchPath}, but no such schema exists that its role may use. Create one with: CREATE SCHEMA name AUTHORIZATION role`,
    );
  }
  if (installedIn !== null && installedIn !== schema) {
    throw settingError(
      `DATABASE_URL has the search_path ${searchPath}, which starts with "${schema}", but Stowage's tables are in "${installedIn}". Put "${installedIn}" first to use them, or leave it out to start another installation.`,
    );
  }
  if (!SCHEMA_NAME.test(schema)) {
    throw settingError(
      `DATABASE_URL must lead to a schema whose name has at most 50 ASCII letters, digits, _ and -, but its search_path starts with "${schema}".`,
    );
  }
  return schema;
}

export async function openPostgres(
  config: Extract<DatabaseConfig, { dialect: 'postgresql' }>,
  log: Logger,
  { mayMigrate = true } = {},
): Promise<Connection> {
  const { url, directUrl, timeoutMs } = config;
  const directClient = await negotiateTls(directUrl, timeoutMs);
  const pooledClient = url === directUrl ? directClient : await negotiateTls(url, timeoutMs);
  const limits: pg.PoolConfig = {
    Client: new Watchdog(directClient, timeoutMs, log).Client,
    connectionTimeoutMillis: timeoutMs,
    keepAlive: true,
    keepAliveInitialDelayMillis: timeoutMs,
  };
  const poolOptions = { ...directClient, ...limits };
  const queries = connect({ ...pooledClient, ...limits }, log);
  try {
    await using direct = connect(poolOptions, log);
    const facts = await readPostgresFacts(direct);
    const schema = chooseSchema(facts);
    if (url !== directUrl && (await readPostgresFacts(queries)).schema !== schema) {
      throw settingError(
        `DATABASE_URL and DIRECT_URL must have the same search_path, but only DIRECT_URL leads to the schema "${schema}". Set it for both with: ALTER ROLE role SET search_path = "${schema}"`,
      );
    }
    if (mayMigrate) await migrate(direct, config);
    // Only a new installation is refused for its encoding. An older one must stay able to make a backup.
    if (facts.encoding !== 'UTF8') {
      log.warn(
        `The database's encoding is ${facts.encoding}, so names outside ASCII can fail. Make a backup, and restore it into a database with the encoding UTF8.`,
      );
    }
    return {
      queries,
      transact: (work) => runTransaction(queries, work),
      snapshot: (work) => takeSnapshot(queries, work),
      direct: { poolOptions, schema },
    };
  } catch (error) {
    await queries.destroy();
    throw error;
  }
}
