import type { Transaction } from './types.ts';

/** Makes changes to an organisation's accounts, plans, buckets, apps and webhooks take turns. Uploads do not wait for it. */
export async function lockOrganisation(trx: Transaction, id: string): Promise<void> {
  await trx.selectFrom('organisations').select('id').where('id', '=', id).forNoKeyUpdate().execute();
}
