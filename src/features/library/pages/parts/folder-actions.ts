import { router } from '@inertiajs/svelte';
import { toQueryString } from '../../../../client/connection.ts';
import type { Page } from '../../../../shared/api/page.ts';
import { call } from '../../../../shared/ui/api.ts';
import { change, confirm, prompt, toast } from '../../../../shared/ui/feedback.svelte.ts';
import type { View } from '../../page-props.ts';
import type { Folder } from '../../schemas.ts';
import { requirePlainName } from './actions.ts';
import { formatCount } from './summaries.ts';
import { currentProps, folderHref } from './view.ts';

export function fetchFolders(query: View, signal?: AbortSignal): Promise<Page<Folder>> {
  return call('GET', `/api/folders${toQueryString({ limit: 200, ...query })}`, undefined, signal);
}

export function folderLabel({ displayName, name }: Folder): string {
  return displayName ?? name;
}

export function containingFolder({ path, name }: Folder): string {
  return path.slice(0, -name.length - 1);
}

/** Finds the subfolder with this name in any letter case, and prefers the exact spelling. */
export async function findNamesake(
  parent: string,
  name: string,
  except?: Folder,
): Promise<Folder | undefined> {
  const { items } = await fetchFolders({ bucket: currentProps().bucket, path: parent, name });
  const others = items.filter(({ path }) => path !== except?.path);
  return others.find((folder) => folder.name === name) ?? others[0];
}

async function requireFreeName(parent: string, typed: string, except?: Folder): Promise<string> {
  const name = requirePlainName(typed);
  const namesake = await findNamesake(parent, name, except);
  if (namesake) throw new Error(`There is already a folder named “${namesake.name}” here.`);
  return name;
}

export function createFolder(path: string): Promise<Folder> {
  return call('POST', '/api/folders', { bucket: currentProps().bucket, path });
}

export function newFolder(parent: string): void {
  prompt({
    title: 'New folder',
    label: 'Name',
    action: 'Create folder',
    save: async (typed) => createFolder(parent + (await requireFreeName(parent, typed))),
  });
}

/** If the open folder is `from` or lies inside it, opens the folder that `follow` returns. */
async function leave(bucket: string, from: string, follow: (rest: string) => string): Promise<void> {
  const { path, query, bucket: openBucket } = currentProps();
  if (bucket !== openBucket || !path.startsWith(from)) return;
  const href = folderHref(query, { bucket, path: follow(path.slice(from.length)) });
  await new Promise((onFinish) => router.visit(href, { replace: true, preserveState: true, onFinish }));
}

async function changePath(bucket: string, path: string, to: string): Promise<void> {
  const moved = await call<Folder>('POST', '/api/folders/move', { bucket, path, to });
  await leave(bucket, path, (rest) => moved.path + rest);
}

export function renameFolder(folder: Folder): void {
  const parent = containingFolder(folder);
  prompt({
    title: 'Rename folder',
    label: 'Name',
    hint: 'Links to its files keep working.',
    value: folder.name,
    action: 'Rename',
    async save(typed) {
      const to = `${parent}${await requireFreeName(parent, typed, folder)}/`;
      if (to !== folder.path) await changePath(currentProps().bucket, folder.path, to);
    },
  });
}

export function canMoveFolder(folder: Folder, parent: string): boolean {
  return !parent.startsWith(folder.path) && parent !== containingFolder(folder);
}

/** Moves a folder into `parent`. A merge with a folder of the same name cannot be undone, so it asks first. */
export async function moveFolder(folder: Folder, parent: string): Promise<void> {
  const { bucket } = currentProps();
  const namesake = await findNamesake(parent, folder.name);
  const question = {
    title: `Merge with “${namesake?.name}”?`,
    message: 'A folder of that name is already there. The two become one, which cannot be undone.',
    action: 'Merge folders',
  };
  if (namesake && !(await confirm(question))) return;
  const to = namesake?.path ?? `${parent}${folder.name}/`;
  await changePath(bucket, folder.path, to);
  const undo = namesake ? undefined : () => change(() => changePath(bucket, to, folder.path));
  toast(`“${folderLabel(folder)}” was ${namesake ? 'merged' : 'moved'}.`, 'good', undo);
}

export async function deleteFolder(folder: Folder): Promise<void> {
  const { bucket, usesTrash } = currentProps();
  const { path, files } = folder;
  const name = folderLabel(folder);
  const isForGood = files > 0 && !usesTrash;
  const question = {
    title: `Delete “${name}” and its ${formatCount(files, 'file')} for good?`,
    message: 'This bucket has no trash.',
    action: 'Delete for good',
  };
  if (isForGood && !(await confirm(question))) return;
  await call('DELETE', `/api/folders${toQueryString({ bucket, path })}`);
  await leave(bucket, path, () => containingFolder(folder));
  document.querySelector('main')?.focus({ preventScroll: true });
  if (isForGood) return toast(`“${name}” was deleted for good.`);
  const route = files > 0 ? '/api/folders/restore' : '/api/folders';
  const contents = files > 0 ? `, and ${formatCount(files, 'file')} moved to the trash` : '';
  toast(`“${name}” was deleted${contents}.`, 'good', () =>
    change(() => call('POST', route, { bucket, path })),
  );
}
