import type { Queries } from '../_core/database/index.ts';

export async function findAccountNames(
  db: Queries,
  organisationId: string,
  ids: string[],
): Promise<Map<string, string>> {
  const rows = await db
    .selectFrom('users')
    .select(['id', 'name'])
    .where('organisationId', '=', organisationId)
    .where('id', 'in', ids)
    .execute();
  return new Map(rows.map(({ id, name }) => [id, name]));
}
