import type { Queries, Row, Transaction } from '../_core/database/index.ts';

export function listPresetRows(db: Queries, organisationId: string): Promise<Row<'presets'>[]> {
  return db.selectFrom('presets').selectAll().where('organisationId', '=', organisationId).execute();
}

export async function savePresetRow(trx: Transaction, row: Row<'presets'>): Promise<void> {
  const values = { transform: row.transform && JSON.stringify(row.transform), updatedAt: row.updatedAt };
  await trx
    .insertInto('presets')
    .values({ ...row, ...values })
    .onConflict((conflict) => conflict.columns(['organisationId', 'name']).doUpdateSet(values))
    .execute();
}

export async function deletePresetRow(trx: Transaction, organisationId: string, name: string): Promise<void> {
  await trx
    .deleteFrom('presets')
    .where('organisationId', '=', organisationId)
    .where('name', '=', name)
    .execute();
}
