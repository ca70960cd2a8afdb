import { page } from '@inertiajs/svelte';
import type { Asset, Bucket, SignedUrl } from '../../../client/api.ts';
import { splitName } from '../../lib/names.ts';
import { call } from '../api.ts';
import type { MenuItems } from '../controls/menu.ts';
import { attempt, confirm, prompt, toast } from '../feedback.svelte.ts';
import { refresh } from '../refresh.ts';
import { drafts } from './drafts.svelte.ts';
import { findSharpSource } from './sharp.ts';

export interface ActionHandlers {
  onchange(asset: Asset): void;
  /** Called once the file is deleted, to show another. */
  onleave(): void;
}

/** The path of a file with another name. The extension stays, and is not doubled if it was typed too. */
export function renamedPath({ path, name }: Pick<Asset, 'path' | 'name'>, typed: string): string {
  const [, extension] = splitName(name);
  // A slash would move the file to another folder.
  const stem = typed.trim().replace(/[/\\]/g, '-');
  const hasExtension = stem.toLowerCase().endsWith(extension.toLowerCase());
  return path.slice(0, -name.length) + (hasExtension ? stem : stem + extension);
}

async function restore({ id }: Asset, { onchange }: ActionHandlers): Promise<void> {
  onchange(await call<Asset>('POST', `/api/assets/${id}/restore`));
  await refresh();
}

async function remove(asset: Asset, handlers: ActionHandlers): Promise<void> {
  // Only staff may read a bucket, so the library's page tells a customer.
  const usesTrash =
    page.props.usesTrash ??
    (await call<Bucket>('GET', `/api/buckets/${encodeURIComponent(asset.bucket)}`)).usesTrash;
  const question = {
    title: `Delete "${asset.name}" for good?`,
    message: 'This cannot be undone.',
    action: 'Delete for good',
  };
  if (!usesTrash && !(await confirm(question))) return;
  await drafts.save();
  await call('DELETE', `/api/assets/${asset.id}`);
  handlers.onleave();
  handlers.onchange({ ...asset, trashedAt: new Date().toISOString() });
  if (usesTrash)
    toast(`"${asset.name}" moved to the trash.`, 'good', () => attempt(() => restore(asset, handlers)));
  else toast(`"${asset.name}" deleted for good.`);
}

function duplicate(asset: Asset): void {
  prompt({
    title: 'Duplicate',
    label: 'Name',
    value: `${splitName(asset.name)[0]} copy`,
    action: 'Make the copy',
    async save(name) {
      const copy = await call<Asset>('POST', `/api/assets/${asset.id}/copy`, {
        path: renamedPath(asset, name),
      });
      toast(`The copy is "${copy.name}".`);
    },
  });
}

/** The Download button gives the original, which an edit never changes. */
async function downloadEdited(asset: Asset): Promise<void> {
  const w = findSharpSource(asset)?.width;
  const stillFormat = asset.metadata.hasAlpha ? 'png' : 'jpeg';
  // An animation has no larger source, and only WebP keeps its frames.
  const transform = w ? { w, format: stillFormat, q: 92 } : undefined;
  const { url } = await call<SignedUrl>('POST', `/api/assets/${asset.id}/sign`, {
    transform,
    download: true,
  });
  location.assign(url);
}

/** The less common things to do with the open file. */
export function listActions(asset: Asset, handlers: ActionHandlers): MenuItems {
  if (asset.trashedAt) return [{ label: 'Restore', run: () => attempt(() => restore(asset, handlers)) }];
  const lockPath = `/api/assets/${asset.id}/${asset.isLocked ? 'unlock' : 'lock'}`;
  return [
    asset.edit && { label: 'Download as edited', run: () => attempt(() => downloadEdited(asset)) },
    { label: 'Duplicate', run: () => duplicate(asset) },
    {
      label: asset.isLocked ? 'Unlock' : 'Lock',
      run: () => attempt(() => call<Asset>('POST', lockPath).then(handlers.onchange)),
    },
    !asset.isLocked && {
      label: 'Delete',
      isDanger: true,
      startsGroup: true,
      run: () => attempt(() => remove(asset, handlers)),
    },
  ];
}
