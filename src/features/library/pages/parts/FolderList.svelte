<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import FolderIcon from '@lucide/svelte/icons/folder';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { Page } from '../../../../shared/api/page.ts';
  import { formatBytes } from '../../../../shared/lib/bytes.ts';
  import { pluralise } from '../../../../shared/lib/text.ts';
  import { call } from '../../../../shared/ui/api.ts';
  import { change, confirm, prompt, toast } from '../../../../shared/ui/feedback.svelte.ts';
  import type { Folder } from '../../schemas.ts';
  import { usesTrash } from './actions.ts';
  import { folderHref, hrefWith, type View } from './view.ts';

  let { folders, query }: { folders: Page<Folder>; query: View } = $props();

  function move({ path }: Folder): void {
    const save = (to: string): Promise<void> =>
      call('POST', '/api/folders/move', { bucket: query.bucket, path, to });
    prompt({
      title: 'Rename or move folder',
      label: 'Path',
      hint: 'Links to its files keep working.',
      value: path.slice(0, -1),
      action: 'Save',
      save,
    });
  }

  async function remove({ path, name, files }: Folder): Promise<void> {
    const isForGood = files > 0 && !usesTrash();
    const question = {
      title: `Delete “${name}” and its ${pluralise(files, 'file')} for good?`,
      message: 'This bucket has no trash.',
      action: 'Delete for good',
    };
    if (isForGood && !(await confirm(question))) return;
    await call('DELETE', `/api/folders?${new URLSearchParams({ bucket: query.bucket ?? '', path })}`);
    if (isForGood) return toast(`“${name}” was deleted for good.`, 'good');
    const undo = (): Promise<void> =>
      change(() =>
        call('POST', files > 0 ? '/api/folders/restore' : '/api/folders', { bucket: query.bucket, path }),
      );
    toast(`“${name}” was deleted, and ${pluralise(files, 'file')} moved to the trash.`, 'good', undo);
  }
</script>

{#if folders.items.length > 0}
  <ul class="plain-list" aria-label="Folders">
    {#each folders.items as folder (folder.path)}
      <li class="card">
        <Link class="grow" href={folderHref(query, folder.path)}>
          <FolderIcon size={24} strokeWidth={1.5} />
          <span class="grow">
            <strong class="truncate">{folder.name}</strong>
            <span class="small muted">{pluralise(folder.files, 'file')} · {formatBytes(folder.size)}</span>
          </span>
        </Link>
        <button
          type="button"
          class="button icon"
          title="Rename or move"
          aria-label="Rename or move {folder.name}"
          onclick={() => move(folder)}
        >
          <Pencil size={15} />
        </button>
        <button
          type="button"
          class="button icon"
          title="Delete"
          aria-label="Delete {folder.name}"
          onclick={() => change(() => remove(folder))}
        >
          <Trash size={15} />
        </button>
      </li>
    {/each}
  </ul>
  {#if folders.nextCursor}
    <Link href={hrefWith(query, { folders: folders.nextCursor })}>More folders</Link>
  {/if}
{/if}

<style>
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(17rem, 1fr));
    gap: 0.6rem;
  }

  li {
    display: flex;
    align-items: center;
    padding: 0.5rem 0.5rem 0.5rem 0.9rem;
  }

  li :global(a) {
    display: flex;
    align-items: center;
    gap: 0.75rem;
    text-decoration: none;
  }

  strong {
    display: block;
    color: var(--text);
    font-weight: 550;
  }
</style>
