import { refreshSoon } from '../../../../shared/ui/refresh.ts';
import { folderOf } from '../../../../shared/ui/upload/dropped.ts';
import { uploads } from '../../../../shared/ui/upload/queue.svelte.ts';
import { findNamesake } from './folder-actions.ts';
import { currentProps, show } from './view.ts';

/** Maps each dropped folder to its path. One that exists in another letter case is filled, and gets no twin. */
async function resolveFolders(parent: string, dropped: Set<string>): Promise<Map<string, string>> {
  const paths = new Map([['', { path: parent, exists: true }]]);
  for (const folder of dropped) {
    let key = '';
    for (const name of folder.split('/').slice(0, -1)) {
      const above = paths.get(key) ?? { path: parent, exists: false };
      key += `${name}/`;
      if (paths.has(key)) continue;
      // If the service cannot be reached, the upload itself says so and is tried again.
      const found = above.exists ? await findNamesake(above.path, name).catch(() => undefined) : undefined;
      paths.set(key, { path: found?.path ?? `${above.path}${name}/`, exists: Boolean(found) });
    }
  }
  return new Map([...paths].map(([key, { path }]) => [key, path]));
}

export async function uploadInto(parent: string, files: File[]): Promise<void> {
  const { bucket, target, isTrash } = currentProps();
  const paths = await resolveFolders(parent, new Set(files.map(folderOf)));
  uploads.add(files, (file) => ({
    target,
    options: { bucket, path: paths.get(folderOf(file)) },
    onDone: refreshSoon,
  }));
  if (isTrash) show({ trashed: undefined });
}
