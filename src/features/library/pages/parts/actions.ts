// What can be done to a selection of files. Each action reports its result in a toast.
import { splitName } from '../../../../shared/lib/names.ts';
import { call, stowage } from '../../../../shared/ui/api.ts';
import { change, confirm, describeError, prompt, toast } from '../../../../shared/ui/feedback.svelte.ts';
import type { AssetSummary, BulkAction, BulkResult } from '../../schemas.ts';
import type { Listing } from './listing.svelte.ts';
import { formatCount } from './summaries.ts';
import { currentProps } from './view.ts';

/** Small enough for each request to be quick, so that progress can be shown. */
const FILES_PER_REQUEST = 250;
const MAX_ZIP_FILES = 1000;

const PARTICIPLES: Record<BulkAction, string> = {
  move: 'moved',
  tag: 'tagged',
  untag: 'untagged',
  publish: 'made public',
  unpublish: 'made private',
  trash: 'moved to the trash',
  restore: 'restored',
  purge: 'deleted for good',
};

export function listIds(files: { id: string }[]): string[] {
  return files.map(({ id }) => id);
}

/** If a request fails, the files that are left count as failed, so that what was done can still be undone. */
export async function runBulk(action: BulkAction, ids: string[], details: object = {}): Promise<BulkResult> {
  const total: BulkResult = { done: [], failed: [] };
  for (let start = 0; start < ids.length; start += FILES_PER_REQUEST) {
    if (ids.length > FILES_PER_REQUEST)
      toast(`Working: ${start.toLocaleString('en')} of ${formatCount(ids.length, 'file')} done…`);
    const body = { action, ids: ids.slice(start, start + FILES_PER_REQUEST), ...details };
    try {
      const { done, failed } = await call<BulkResult>('POST', '/api/assets/bulk', body);
      total.done.push(...done);
      total.failed.push(...failed);
    } catch (error) {
      if (start === 0) throw error;
      const rest = ids.slice(start).map((id) => ({ id, code: 'interrupted', detail: describeError(error) }));
      return { done: total.done, failed: [...total.failed, ...rest] };
    }
  }
  return total;
}

/** Shows, for example, "2 files moved. 1 file could not be moved. The file is locked." */
export function report({ done, failed }: BulkResult, participle: string, undo?: () => Promise<void>): void {
  const sentences = [
    done.length > 0 && `${formatCount(done.length, 'file')} ${participle}.`,
    failed.length > 0 && `${formatCount(failed.length, 'file')} could not be ${participle}.`,
    failed[0] && `${failed.length > 1 ? 'For example: ' : ''}${describeError(failed[0].detail)}`,
  ];
  const offered = undo && done.length > 0 ? () => change(undo) : undefined;
  toast(sentences.filter(Boolean).join(' '), failed.length > 0 ? 'error' : 'good', offered);
}

export async function act(action: BulkAction, ids: string[]): Promise<void> {
  report(await runBulk(action, ids), PARTICIPLES[action]);
}

export async function restoreFiles(listing: Listing, files: AssetSummary[]): Promise<void> {
  const result = await runBulk('restore', listIds(files));
  listing.remove(result.done);
  report(result, PARTICIPLES.restore);
}

/** Moves files to the trash. In the trash, or in a bucket without one, it asks and then deletes them for good. */
export async function deleteFiles(listing: Listing, files: AssetSummary[]): Promise<void> {
  const { isTrash, usesTrash } = currentProps();
  const action = usesTrash && !isTrash ? 'trash' : 'purge';
  const question = {
    title: `Delete ${formatCount(files.length, 'file')} for good?`,
    message: 'This cannot be undone.',
    action: 'Delete for good',
  };
  if (action === 'purge' && !(await confirm(question))) return;
  const result = await runBulk(action, listIds(files));
  listing.remove(result.done);
  report(result, PARTICIPLES[action], action === 'trash' ? () => act('restore', result.done) : undefined);
}

export async function moveFiles(listing: Listing, files: AssetSummary[], path: string): Promise<void> {
  const moving = files.filter(({ folder }) => folder !== path);
  if (moving.length === 0) return toast('Nothing was moved, because it is already in that folder.');
  const result = await runBulk('move', listIds(moving), { path });
  if (!currentProps().isFiltered) listing.remove(result.done);
  report(result, PARTICIPLES.move, async () => {
    const moved = new Set(result.done);
    const back: BulkResult = { done: [], failed: [] };
    for (const [folder, group] of Map.groupBy(moving, (file) => file.folder)) {
      const ids = listIds(group).filter((id) => moved.has(id));
      const { done, failed } = await runBulk('move', ids, { path: folder });
      back.done = back.done.concat(done);
      back.failed = back.failed.concat(failed);
    }
    report(back, 'moved back');
  });
}

export function requirePlainName(typed: string): string {
  const name = typed.trim();
  if (/^\.*$/.test(name)) throw new Error('Type a name.');
  if (/[/\\]/.test(name)) throw new Error('A name cannot contain a slash.');
  return name;
}

export function renameFile({ id, folder, name }: AssetSummary): void {
  const [stem, suffix] = splitName(name);
  prompt({
    title: 'Rename file',
    label: 'Name',
    hint: suffix ? `The ending ${suffix} is kept.` : undefined,
    value: stem,
    action: 'Rename',
    async save(typed) {
      const given = requirePlainName(typed);
      const hasSuffix = given.toLowerCase().endsWith(suffix.toLowerCase());
      await stowage.assets.update(id, { path: folder + (hasSuffix ? given : given + suffix) });
    },
  });
}

/** Posts a form, so that the browser streams the ZIP to disk. */
export function downloadZip(files: AssetSummary[]): void {
  if (files.length > MAX_ZIP_FILES) {
    toast(
      `A ZIP can hold ${formatCount(MAX_ZIP_FILES, 'file')}. Select fewer, or share their folder.`,
      'error',
    );
    return;
  }
  const form = Object.assign(document.createElement('form'), { method: 'post', action: '/api/assets/zip' });
  form.append(
    Object.assign(document.createElement('input'), {
      type: 'hidden',
      name: 'ids',
      value: listIds(files).join(),
    }),
  );
  document.body.append(form);
  form.submit();
  form.remove();
}

/** Deletes only what the page lists. `DELETE /api/trash` would also empty the trash of the other buckets. */
export async function emptyTrash(listing: Listing): Promise<void> {
  await listing.loadAll();
  await deleteFiles(listing, listing.files);
}
