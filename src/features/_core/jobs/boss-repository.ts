// Queries on pg-boss's own table. `schema` is the quoted name of the schema that holds it.
import { CompiledQuery } from 'kysely';
import type { PgBoss, SendOptions } from 'pg-boss';
import type { Transaction } from '../database/index.ts';
import type { FailedJob } from './schemas.ts';
import type { QueueCount } from './types.ts';

/** Makes pg-boss run its statements in our transaction. */
export function inTransaction(trx: Transaction): SendOptions['db'] {
  const plain = trx.withoutPlugins();
  return { executeSql: (text, values) => plain.executeQuery(CompiledQuery.raw(text, values)) };
}

export async function countJobs(boss: PgBoss, schema: string): Promise<QueueCount[]> {
  const { rows } = await boss.getDb().executeSql(
    `select name, count(*) filter (where state <> 'failed')::int as waiting, count(*) filter (where state = 'failed')::int as failed
       from ${schema}.job where state in ('created', 'retry', 'active', 'failed') group by name`,
  );
  return rows;
}

export async function listFailedJobs(boss: PgBoss, schema: string, limit: number): Promise<FailedJob[]> {
  const { rows } = await boss.getDb().executeSql(
    `select id, name, retry_count + 1 as attempts, coalesce(output->>'message', 'Its worker stopped.') as error
       from ${schema}.job where state = 'failed' order by created_on desc limit $1`,
    [limit],
  );
  return rows;
}

export async function findFailedJob(boss: PgBoss, schema: string, id: string): Promise<{ name: string }[]> {
  const { rows } = await boss
    .getDb()
    .executeSql(`select name from ${schema}.job where id = $1 and state = 'failed'`, [id]);
  return rows;
}
