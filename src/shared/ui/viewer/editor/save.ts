import type { Asset } from '../../../../client/api.ts';
import { call } from '../../api.ts';
import { attempt, toast } from '../../feedback.svelte.ts';

export type Look = Pick<Asset, 'edit' | 'focalPoint'>;

function isSame(first: unknown, second: unknown): boolean {
  return JSON.stringify(first) === JSON.stringify(second);
}

/** Sends only what differs, as a new edit gives the file new URLs and a new focal point does not. */
async function applyLook(
  asset: Asset,
  { edit, focalPoint }: Look,
  onchange: (asset: Asset) => void,
): Promise<Asset> {
  const path = `/api/assets/${asset.id}`;
  let saved = asset;
  if (!isSame(edit, saved.edit)) {
    saved = await call<Asset>(edit ? 'PUT' : 'DELETE', `${path}/edit`, edit ?? undefined);
    onchange(saved);
  }
  if (!isSame(focalPoint, saved.focalPoint)) {
    saved = await call<Asset>('PATCH', path, { focalPoint });
    onchange(saved);
  }
  return saved;
}

/** Saves an edit and a focal point, and offers to undo both. */
export async function saveLook(asset: Asset, look: Look, onchange: (asset: Asset) => void): Promise<void> {
  const saved = await applyLook(asset, look, onchange);
  toast('Edit saved.', 'good', () => attempt(() => applyLook(saved, asset, onchange)));
}
