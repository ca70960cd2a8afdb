// The actions on files and folders, shared by the context menu, the selection bar and the keyboard.
import Copy from '@lucide/svelte/icons/copy';
import Download from '@lucide/svelte/icons/download';
import Eye from '@lucide/svelte/icons/eye';
import FolderInput from '@lucide/svelte/icons/folder-input';
import FolderPlus from '@lucide/svelte/icons/folder-plus';
import Globe from '@lucide/svelte/icons/globe';
import LinkIcon from '@lucide/svelte/icons/link';
import Lock from '@lucide/svelte/icons/lock';
import Pencil from '@lucide/svelte/icons/pencil';
import Share from '@lucide/svelte/icons/share-2';
import ShoppingBag from '@lucide/svelte/icons/shopping-bag';
import Tag from '@lucide/svelte/icons/tag';
import Trash from '@lucide/svelte/icons/trash-2';
import Undo from '@lucide/svelte/icons/undo-2';
import { stowage } from '../../../../shared/ui/api.ts';
import { downloadUrl } from '../../../../shared/ui/assets/links.ts';
import type { MenuItem } from '../../../../shared/ui/controls/menu.ts';
import { attempt, change, toast } from '../../../../shared/ui/feedback.svelte.ts';
import type { Asset } from '../../../assets/schemas.ts';
import type { AssetSummary, Folder } from '../../schemas.ts';
import { act, deleteFiles, downloadZip, listIds, moveFiles, renameFile, restoreFiles } from './actions.ts';
import {
  canMoveFolder,
  deleteFolder,
  folderLabel,
  moveFolder,
  newFolder,
  renameFolder,
} from './folder-actions.ts';
import { type Listing, lookUpAssets } from './listing.svelte.ts';
import { formatCount } from './summaries.ts';
import { currentProps, openFile } from './view.ts';

export type ShareTarget = { assets: Asset[] } | { bucket?: string; folder: string };

export type OpenDialog =
  | { kind: 'move'; title: string; accepts(path: string): boolean; move(path: string): Promise<void> }
  | { kind: 'tags' | 'product'; files: AssetSummary[] }
  | { kind: 'share'; target: ShareTarget };

const MAX_SHARED_FILES = 1000;

/** Only browser events change this state, so it stays empty during server rendering. */
export const dialogs = new (class {
  open: OpenDialog | undefined = $state.raw();
})();

async function shareFiles(files: AssetSummary[]): Promise<void> {
  if (files.length > MAX_SHARED_FILES)
    throw new Error(`A link can hold ${formatCount(MAX_SHARED_FILES, 'selected file')}. Share their folder.`);
  dialogs.open = { kind: 'share', target: { assets: await lookUpAssets(listIds(files)) } };
}

/** A public file has a lasting link already. For anything else, the dialog offers to make one. */
async function copyLink(listing: Listing, files: AssetSummary[]): Promise<void> {
  const asset = files.length === 1 ? listing.assets.get(files[0]?.id ?? '') : undefined;
  if (!asset?.isPublic || !navigator.clipboard) return shareFiles(files);
  await navigator.clipboard.writeText(asset.url);
  toast('The link is copied. Anyone can open it while the file is public.');
}

function present(items: (MenuItem | false | undefined)[]): MenuItem[] {
  return items.filter((item): item is MenuItem => Boolean(item));
}

export function fileActions(listing: Listing, files: AssetSummary[]): MenuItem[] {
  const { isTrash, isStaff } = currentProps();
  const only = files.length === 1 ? files[0] : undefined;
  const remove = {
    label: isTrash ? 'Delete for good' : 'Delete',
    icon: Trash,
    shortcut: 'Del',
    isDanger: true,
    startsGroup: true,
    run: () => change(() => deleteFiles(listing, files)),
  };
  if (isTrash)
    return [{ label: 'Restore', icon: Undo, run: () => change(() => restoreFiles(listing, files)) }, remove];
  const move: OpenDialog = {
    kind: 'move',
    title: `Move ${only ? `“${only.name}”` : formatCount(files.length, 'file')}`,
    accepts: (path) => files.some(({ folder }) => folder !== path),
    move: (path) => moveFiles(listing, files, path),
  };
  const download = async (): Promise<void> =>
    only ? location.assign(downloadUrl(await stowage.assets.get(only.id))) : downloadZip(files);
  const duplicate = async (id: string): Promise<void> =>
    toast(`The copy is named “${(await stowage.assets.copy(id)).name}”.`);
  return present([
    only && { label: 'Open', icon: Eye, run: () => openFile(only.id) },
    only && { label: 'Rename', icon: Pencil, shortcut: 'F2', run: () => renameFile(only) },
    { label: 'Move', icon: FolderInput, run: () => (dialogs.open = move) },
    { label: 'Tag', icon: Tag, run: () => (dialogs.open = { kind: 'tags', files }) },
    only && { label: 'Make a copy', icon: Copy, run: () => change(() => duplicate(only.id)) },
    isStaff && {
      label: 'Add to product',
      icon: ShoppingBag,
      run: () => (dialogs.open = { kind: 'product', files }),
    },
    { label: 'Share', icon: Share, startsGroup: true, run: () => attempt(() => shareFiles(files)) },
    { label: 'Copy link', icon: LinkIcon, run: () => attempt(() => copyLink(listing, files)) },
    { label: 'Download', icon: Download, run: () => attempt(download) },
    { label: 'Make public', icon: Globe, run: () => change(() => act('publish', listIds(files))) },
    { label: 'Make private', icon: Lock, run: () => change(() => act('unpublish', listIds(files))) },
    remove,
  ]);
}

export function shareFolder(folder: string): void {
  dialogs.open = { kind: 'share', target: { bucket: currentProps().bucket, folder } };
}

export function folderActions(folder: Folder): MenuItem[] {
  const move: OpenDialog = {
    kind: 'move',
    title: `Move “${folderLabel(folder)}”`,
    accepts: (path) => canMoveFolder(folder, path),
    move: (path) => moveFolder(folder, path),
  };
  // A customer finds their files only at the path that their folder has now.
  const isFixed = Boolean(folder.displayName);
  return present([
    !isFixed && { label: 'Rename', icon: Pencil, run: () => renameFolder(folder) },
    !isFixed && { label: 'Move', icon: FolderInput, run: () => (dialogs.open = move) },
    { label: 'New folder inside', icon: FolderPlus, run: () => newFolder(folder.path) },
    { label: 'Share', icon: Share, startsGroup: true, run: () => shareFolder(folder.path) },
    { label: 'Copy link', icon: LinkIcon, run: () => shareFolder(folder.path) },
    {
      label: 'Delete',
      icon: Trash,
      isDanger: true,
      startsGroup: true,
      run: () => change(() => deleteFolder(folder)),
    },
  ]);
}
