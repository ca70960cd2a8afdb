import { type Expression, type SqlBool, sql } from 'kysely';
import { repeatUntilNone } from '../jobs/pacing.ts';
import type { Queries, Tables } from './index.ts';

const BATCH = 250;

/**
 * Deletes the rows that meet a condition, a few at a time, so that other requests go on meanwhile.
 * `key` names the columns of the table's primary key. Do not call it inside a transaction.
 */
export async function deleteInBatches<Table extends keyof Tables>(
  db: Queries,
  table: Table,
  key: (keyof Tables[Table] & string)[],
  condition: Expression<SqlBool>,
): Promise<void> {
  const [name, columns] = [sql.table(table), sql.join(key.map((column) => sql.ref(column)))];
  const batch = sql`delete from ${name}
    where (${columns}) in (select ${columns} from ${name} where ${condition} limit ${sql.lit(BATCH)})`;
  await repeatUntilNone(async () => Number((await batch.execute(db)).numAffectedRows));
}
