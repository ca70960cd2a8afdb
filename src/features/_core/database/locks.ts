import type { Transaction } from './types.ts';

/**
 * Serialises changes to an organisation's accounts, plans, buckets, apps and webhooks. Uploads do not wait
 * for this lock.
 */
export async function lockOrganisation(trx: Transaction, id: string): Promise<void> {
  await trx.selectFrom('organisations').select('id').where('id', '=', id).forNoKeyUpdate().execute();
}
