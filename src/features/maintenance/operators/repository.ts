import type { Queries, Transaction } from '../../_core/database/index.ts';

export async function isOperator(db: Queries, userId: string): Promise<boolean> {
  const found = await db
    .selectFrom('users')
    .innerJoin('organisations', 'organisations.id', 'users.organisationId')
    .select('users.id')
    .where('users.id', '=', userId)
    .where((row) => row.or([row('users.isOperator', '=', true), row('organisations.isOperator', '=', true)]))
    .executeTakeFirst();
  return found !== undefined;
}

export async function listOperators(db: Queries): Promise<{ organisations: string[]; emails: string[] }> {
  const organisations = await db
    .selectFrom('organisations')
    .select('name')
    .where('isOperator', '=', true)
    .orderBy('id')
    .execute();
  const users = await db
    .selectFrom('users')
    .select('email')
    .where('isOperator', '=', true)
    .where('role', '=', 'admin')
    .where('removedAt', 'is', null)
    .orderBy('id')
    .execute();
  return { organisations: organisations.map(({ name }) => name), emails: users.map(({ email }) => email) };
}

export async function clearOperators(trx: Transaction): Promise<void> {
  for (const table of ['organisations', 'users'] as const)
    await trx.updateTable(table).set({ isOperator: false }).where('isOperator', '=', true).execute();
}

/** Returns whether the organisation exists. */
export async function addOrganisation(trx: Transaction, name: string): Promise<boolean> {
  const update = trx.updateTable('organisations').set({ isOperator: true }).where('name', '=', name);
  return (await update.returning('id').execute()).length > 0;
}

/** Returns whether an admin has this address. */
export async function addAdmin(trx: Transaction, email: string): Promise<boolean> {
  const update = trx
    .updateTable('users')
    .set({ isOperator: true })
    .where('email', '=', email)
    .where('role', '=', 'admin')
    .where('removedAt', 'is', null);
  return (await update.returning('id').execute()).length > 0;
}
