import { call } from '../api.ts';
import { change, confirm } from '../feedback.svelte.ts';

/** Asks first, and then deletes what `path` names. */
export function remove(path: string, name: string, message: string, action = 'Delete'): Promise<void> {
  return change(
    async () => (await confirm({ title: `${action} ${name}?`, message, action })) && call('DELETE', path),
  );
}
