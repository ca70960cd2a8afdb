import type { SelectQueryBuilder } from 'kysely';

/** Counts the rows of a query. The query must not have a `select` clause yet. */
export async function countRows<DB, Table extends keyof DB>(
  query: SelectQueryBuilder<DB, Table, object>,
): Promise<number> {
  const row = await query
    .select((builder) => builder.fn.countAll<number>().as('count'))
    .executeTakeFirstOrThrow();
  return (row as { count: number }).count;
}
