import { countRows, type Queries, type Row, type Transaction } from '../_core/database/index.ts';
import type { PlanRules } from './schemas.ts';

export async function listCustomPlans(db: Queries, organisationId: string): Promise<Map<string, PlanRules>> {
  const rows = await db
    .selectFrom('plans')
    .selectAll()
    .where('organisationId', '=', organisationId)
    .orderBy('name')
    .execute();
  return new Map(rows.map(({ name, rules }) => [name, rules]));
}

export async function savePlan(
  trx: Transaction,
  organisationId: string,
  name: string,
  given: PlanRules,
): Promise<void> {
  const rules = JSON.stringify(given);
  await trx
    .insertInto('plans')
    .values({ organisationId, name, rules })
    .onConflict((conflict) => conflict.columns(['organisationId', 'name']).doUpdateSet({ rules }))
    .execute();
}

export async function deletePlan(trx: Transaction, organisationId: string, name: string): Promise<void> {
  await trx
    .deleteFrom('plans')
    .where('organisationId', '=', organisationId)
    .where('name', '=', name)
    .execute();
}

export async function countPlanUsers(db: Queries, organisationId: string, plan: string): Promise<number> {
  const holders = (table: 'users' | 'invitations'): Promise<number> =>
    countRows(db.selectFrom(table).where('organisationId', '=', organisationId).where('plan', '=', plan));
  return (await holders('users')) + (await holders('invitations'));
}

/**
 * Makes an account's uploads check its quota one at a time. Inserting rows that refer to the account is
 * not blocked.
 */
export async function lockAccount(trx: Transaction, userId: string): Promise<void> {
  await trx.selectFrom('users').select('id').where('id', '=', userId).forNoKeyUpdate().execute();
}

export async function insertReservation(trx: Transaction, row: Row<'reservations'>): Promise<void> {
  await trx.insertInto('reservations').values(row).execute();
}

export async function renewReservation(db: Queries, id: string, expiresAt: Date): Promise<void> {
  await db.updateTable('reservations').set({ expiresAt }).where('id', '=', id).execute();
}

export async function deleteReservation(db: Queries, id: string): Promise<void> {
  await db.deleteFrom('reservations').where('id', '=', id).execute();
}

export async function deleteExpiredReservations(db: Queries): Promise<void> {
  await db.deleteFrom('reservations').where('expiresAt', '<', new Date()).execute();
}
