import { page } from '@inertiajs/svelte';
import { pluralise } from '../../../../shared/lib/text.ts';
import { call } from '../../../../shared/ui/api.ts';
import { change, confirm, toast } from '../../../../shared/ui/feedback.svelte.ts';
import type { BulkAction, BulkResult } from '../../schemas.ts';

const DONE: Record<BulkAction, string> = {
  move: 'moved',
  tag: 'tagged',
  untag: 'untagged',
  publish: 'made public',
  unpublish: 'made private',
  trash: 'moved to the trash',
  restore: 'restored',
  purge: 'deleted for good',
};

/** Whether the bucket that the page shows has a trash. Without one, deleting cannot be undone. */
export function usesTrash(): boolean {
  return page.props.usesTrash !== false;
}

/** Applies a bulk action and shows the result in a toast, which offers an undo after trashing. */
export async function act(action: BulkAction, ids: string[], details: object = {}): Promise<void> {
  if (action === 'trash' && !usesTrash()) return act('purge', ids);
  const question = {
    title: `Delete ${pluralise(ids.length, 'file')} for good?`,
    message: 'This cannot be undone.',
    action: 'Delete for good',
  };
  if (action === 'purge' && !(await confirm(question))) return;
  const { done, failed } = await call<BulkResult>('POST', '/api/assets/bulk', { action, ids, ...details });
  const undo = action === 'trash' && done.length > 0 ? () => change(() => act('restore', done)) : undefined;
  const news = [
    done.length > 0 && `${pluralise(done.length, 'file')} ${DONE[action]}.`,
    failed.length > 0 && `${failed.length} not: ${failed[0]?.detail}`,
  ];
  toast(news.filter(Boolean).join(' '), failed.length > 0 ? 'error' : 'good', undo);
}
