import type { Transaction } from '../_core/database/index.ts';
import { newToken } from '../_core/ids.ts';
import { pointAfterEdit, pointBeforeEdit, type SavedEdit } from '../_core/images/index.ts';
import { requireUnlocked } from './policy.ts';
import { type AssetRow, lockAsset, updateAsset } from './repositories/assets.ts';

function describe(edit: SavedEdit | null): unknown {
  return edit && [edit.crop, edit.flip, edit.rotate];
}

/** Saves or removes an edit. The asset gets new URLs, and its focal point stays on the same part of the picture. */
export async function setEdit(trx: Transaction, asset: AssetRow, edit: SavedEdit | null): Promise<void> {
  requireUnlocked(asset);
  if (Bun.deepEquals(describe(asset.edit), describe(edit))) return;
  const unedited =
    asset.focalPoint && asset.edit ? pointBeforeEdit(asset.focalPoint, asset.edit) : asset.focalPoint;
  const point = unedited && edit ? pointAfterEdit(unedited, edit) : unedited;
  const focalPoint = point && { x: Number(point.x.toFixed(6)), y: Number(point.y.toFixed(6)) };
  await updateAsset(trx, asset.id, { edit, focalPoint, urlKey: newToken() });
}

/** Saves new facts about an edit's result, unless the asset was edited again or replaced since it was read. */
export async function refreshEdit(
  trx: Transaction,
  { id, urlKey }: AssetRow,
  edit: SavedEdit,
): Promise<void> {
  if ((await lockAsset(trx, id))?.urlKey === urlKey) await updateAsset(trx, id, { edit });
}
