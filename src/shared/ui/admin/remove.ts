import { call } from '../api.ts';
import { change, confirm } from '../feedback.svelte.ts';

/** Asks for confirmation, and then sends a DELETE request to `path`. */
export function remove(path: string, name: string, message: string, action = 'Delete'): Promise<void> {
  return change(
    async () => (await confirm({ title: `${action} ${name}?`, message, action })) && call('DELETE', path),
  );
}
