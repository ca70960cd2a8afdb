import { countRows, type Queries } from '../_core/database/index.ts';
import { type AssetRecord, records } from '../assets/index.ts';

export function countAssets(db: Queries): Promise<number> {
  return countRows(db.selectFrom('assets'));
}

/** One page of all organisations' assets, including those in the trash, in the order of their ids. */
export function listAssets(db: Queries, afterId: string | undefined, limit: number): Promise<AssetRecord[]> {
  const all = records(db);
  return (afterId ? all.where('assets.id', '>', afterId) : all).orderBy('assets.id').limit(limit).execute();
}
