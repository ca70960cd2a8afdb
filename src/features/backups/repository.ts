import type { Queries, Row } from '../_core/database/index.ts';

export function readInstallation(db: Queries): Promise<Row<'installation'>> {
  return db.selectFrom('installation').selectAll().executeTakeFirstOrThrow();
}

export async function hasAnyOrganisation(db: Queries, ids: string[]): Promise<boolean> {
  if (ids.length === 0) return false;
  return Boolean(await db.selectFrom('organisations').select('id').where('id', 'in', ids).executeTakeFirst());
}

export function lockInstallation(db: Queries): Promise<Row<'installation'>> {
  return db.selectFrom('installation').selectAll().forUpdate().executeTakeFirstOrThrow();
}

export async function updateInstallation(
  db: Queries,
  changes: Partial<Pick<Row<'installation'>, 'restoring' | 'restoredFrom' | 'formerSecrets' | 'setUpAt'>>,
): Promise<void> {
  await db.updateTable('installation').set(changes).execute();
}

export async function hasOrganisations(db: Queries): Promise<boolean> {
  return Boolean(await db.selectFrom('organisations').select('id').limit(1).executeTakeFirst());
}

export async function hasBlob(db: Queries, id: string): Promise<boolean> {
  return Boolean(await db.selectFrom('blobs').select('id').where('id', '=', id).executeTakeFirst());
}
