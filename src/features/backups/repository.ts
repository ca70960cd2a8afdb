import type { Queries, Row } from '../_core/database/index.ts';

export function readInstallation(db: Queries): Promise<Row<'installation'>> {
  return db.selectFrom('installation').selectAll().executeTakeFirstOrThrow();
}

export async function hasAnyOrganisation(db: Queries, ids: string[]): Promise<boolean> {
  if (ids.length === 0) return false;
  return Boolean(await db.selectFrom('organisations').select('id').where('id', 'in', ids).executeTakeFirst());
}
