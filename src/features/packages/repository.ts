import { type Actor, recordOwnerLimit } from '../_core/auth/index.ts';
import type { Queries, Row, Transaction } from '../_core/database/index.ts';

export type PackageRow = Row<'packages'>;
export type RequirementRow = Row<'packageRequirements'>;
export type DocumentRow = Row<'packageDocuments'>;

export function findPackage(db: Queries, id: string, lock: boolean): Promise<PackageRow | undefined> {
  const query = db.selectFrom('packages').selectAll().where('id', '=', id);
  return (lock ? query.forUpdate() : query).executeTakeFirst();
}

export function listPackages(
  db: Queries,
  actor: Actor,
  limit: number,
  below: string | undefined,
): Promise<PackageRow[]> {
  let query = db.selectFrom('packages').selectAll().where('organisationId', '=', actor.organisationId);
  const ownerId = recordOwnerLimit(actor);
  if (ownerId) query = query.where('ownerId', '=', ownerId);
  if (below) query = query.where('id', '<', below);
  return query.orderBy('id', 'desc').limit(limit).execute();
}

export async function insertPackage(trx: Transaction, row: PackageRow): Promise<void> {
  await trx.insertInto('packages').values(row).execute();
}

export async function renamePackage(trx: Transaction, id: string, name: string): Promise<void> {
  await trx.updateTable('packages').set({ name }).where('id', '=', id).execute();
}

export async function deletePackage(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('packages').where('id', '=', id).execute();
}

/** Lists requirements, each with the id of one of its documents, or null if it has none. */
export async function listRequirements(
  db: Queries,
  packageIds: string[],
): Promise<(RequirementRow & { documentId: string | null })[]> {
  if (packageIds.length === 0) return [];
  return db
    .selectFrom('packageRequirements')
    .selectAll()
    .select((row) =>
      row
        .selectFrom('packageDocuments')
        .select('packageDocuments.id')
        .whereRef('requirementId', '=', 'packageRequirements.id')
        .limit(1)
        .as('documentId'),
    )
    .where('packageId', 'in', packageIds)
    .orderBy('sortOrder')
    .execute();
}

export async function insertRequirements(trx: Transaction, rows: RequirementRow[]): Promise<void> {
  if (rows.length > 0) await trx.insertInto('packageRequirements').values(rows).execute();
}

export async function renameRequirement(trx: Transaction, id: string, name: string): Promise<void> {
  await trx.updateTable('packageRequirements').set({ name }).where('id', '=', id).execute();
}

export async function deleteRequirement(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('packageRequirements').where('id', '=', id).execute();
}

export function listDocuments(db: Queries, packageId: string): Promise<DocumentRow[]> {
  return db
    .selectFrom('packageDocuments')
    .selectAll()
    .where('packageId', '=', packageId)
    .orderBy('id')
    .execute();
}

export async function listAssetIds(db: Queries, packageId: string): Promise<string[]> {
  const rows = await db
    .selectFrom('packageDocuments')
    .select('assetId')
    .where('packageId', '=', packageId)
    .execute();
  return rows.map((row) => row.assetId);
}

export async function insertDocument(trx: Transaction, row: DocumentRow): Promise<void> {
  await trx.insertInto('packageDocuments').values(row).execute();
}

export async function assignDocument(
  trx: Transaction,
  id: string,
  requirementId: string | null,
): Promise<void> {
  await trx.updateTable('packageDocuments').set({ requirementId }).where('id', '=', id).execute();
}

export async function deleteDocument(trx: Transaction, id: string): Promise<void> {
  await trx.deleteFrom('packageDocuments').where('id', '=', id).execute();
}

export function packagesUsing(
  db: Queries,
  assetIds: string[],
): Promise<(PackageRow & { assetId: string })[]> {
  return db
    .selectFrom('packageDocuments')
    .innerJoin('packages', 'packages.id', 'packageDocuments.packageId')
    .selectAll('packages')
    .select('assetId')
    .distinct()
    .where('assetId', 'in', assetIds)
    .execute();
}

export async function archiveIds(db: Queries, packageId: string): Promise<string[]> {
  const rows = await db
    .selectFrom('packageArchives')
    .select('assetId')
    .where('packageId', '=', packageId)
    .orderBy('assetId', 'desc')
    .execute();
  return rows.map((row) => row.assetId);
}

export async function insertArchive(trx: Transaction, row: Row<'packageArchives'>): Promise<void> {
  await trx.insertInto('packageArchives').values(row).execute();
}
