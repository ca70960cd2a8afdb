import type { SelectQueryBuilder } from 'kysely';

/** How many rows a query that has no `select` yet would give. */
export async function countRows<DB, Table extends keyof DB>(
  query: SelectQueryBuilder<DB, Table, object>,
): Promise<number> {
  const row = await query
    .select((builder) => builder.fn.countAll<number>().as('count'))
    .executeTakeFirstOrThrow();
  return (row as { count: number }).count;
}
