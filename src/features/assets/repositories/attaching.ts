// Queries for attaching up to a thousand files at once. The columns that they write affect neither
// the folder totals nor the journal, so one statement can change all the files.
import type { Transaction } from '../../_core/database/index.ts';
import type { AssetRow } from './assets.ts';

const FLAGS = ['id', 'name', 'isPublic', 'isPublicByUse', 'isLocked', 'expiresAt'] as const;

export type AssetFlags = Pick<AssetRow, (typeof FLAGS)[number]>;

/** Like `lockAssets`, but reads only a few columns. */
export async function lockFlags(trx: Transaction, ids: string[]): Promise<AssetFlags[]> {
  if (ids.length === 0) return [];
  return trx.selectFrom('assets').select(FLAGS).where('id', 'in', ids).orderBy('id').forUpdate().execute();
}

/** Keeps temporary uploads for as long as a record uses them. */
export async function makePermanent(trx: Transaction, ids: string[]): Promise<void> {
  if (ids.length === 0) return;
  await trx
    .updateTable('assets')
    .set({ expiresAt: null, isForRecord: true, updatedAt: new Date() })
    .where('id', 'in', ids)
    .execute();
}

/** Forgets that a person chose to make these files public, so that their uses alone decide. */
export async function dropPublicChoice(trx: Transaction, ids: string[]): Promise<void> {
  if (ids.length > 0)
    await trx.updateTable('assets').set({ isPublicByUse: true }).where('id', 'in', ids).execute();
}
