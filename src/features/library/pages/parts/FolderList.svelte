<!-- @component The folders above the files. On a phone they take one line, which scrolls sideways. -->
<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import FolderIcon from '@lucide/svelte/icons/folder';
  import type { Page } from '../../../../shared/api/page.ts';
  import { formatSize } from '../../../../shared/lib/bytes.ts';
  import ContextMenu from '../../../../shared/ui/controls/ContextMenu.svelte';
  import Menu from '../../../../shared/ui/controls/Menu.svelte';
  import { attempt } from '../../../../shared/ui/feedback.svelte.ts';
  import type { View } from '../../page-props.ts';
  import type { Folder } from '../../schemas.ts';
  import { dropTarget, startDrag } from './drag.svelte.ts';
  import { containingFolder, fetchFolders, folderLabel } from './folder-actions.ts';
  import { folderActions } from './menus.svelte.ts';
  import { formatCount } from './summaries.ts';
  import { folderHref } from './view.ts';

  interface Props {
    folders: Page<Folder>;
    query: View;
    bucket: string;
    path: string;
    hasFiles: boolean;
  }

  let { folders, query, bucket, path, hasFiles }: Props = $props();

  /** More folders than this would push the files off the screen. */
  const FIRST_SHOWN = 8;

  let menu: ContextMenu | undefined = $state();
  let isExpanded = $state(false);
  let loaded = $derived(folders);
  const shown = $derived(isExpanded || !hasFiles ? loaded.items : loaded.items.slice(0, FIRST_SHOWN));

  async function showMore(): Promise<void> {
    const cursor = shown.length === loaded.items.length && loaded.nextCursor;
    isExpanded = true;
    if (!cursor) return;
    const next = await fetchFolders({ bucket, path, q: query.q, cursor });
    if (loaded.nextCursor === cursor) loaded = { ...next, items: [...loaded.items, ...next.items] };
  }
</script>

<ul class="plain-list" class:strip={hasFiles} aria-label="Folders">
  {#each shown as folder (folder.path)}
    {@const name = folderLabel(folder)}
    {@const place = containingFolder(folder).slice(path.length, -1)}
    <li
      class="folder"
      draggable={!folder.displayName}
      ondragstart={(event) => (folder.displayName ? event.preventDefault() : startDrag(event, { folder }))}
      oncontextmenu={(event) => menu?.open(event, folderActions(folder))}
      {@attach dropTarget({ bucket, path: folder.path, name })}
    >
      <Link class="grow" href={folderHref(query, { bucket, path: folder.path })} draggable="false">
        <FolderIcon size={22} strokeWidth={1.5} />
        <span class="grow">
          <strong class="truncate">{name}</strong>
          <span class="small muted truncate">
            {formatCount(folder.files, 'file')} · {place ? `in ${place}` : formatSize(folder.size)}
          </span>
        </span>
      </Link>
      <Menu label="Actions for {name}" items={folderActions(folder)} />
    </li>
  {/each}
  {#if shown.length < loaded.items.length || loaded.nextCursor}
    <li><button type="button" class="button" onclick={() => attempt(showMore)}>More folders</button></li>
  {/if}
</ul>
<ContextMenu bind:this={menu} />

<style>
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(13rem, 1fr));
    align-items: center;
    gap: 0.5rem;
  }

  @media (width < 52rem) {
    .strip {
      grid-template-columns: none;
      grid-auto-columns: max-content;
      grid-auto-flow: column;
      margin: -0.25rem calc(-1 * var(--gutter));
      padding: 0.25rem var(--gutter);
      overflow-x: auto;
    }

    .strip .folder {
      max-width: 14rem;
    }
  }

  .folder {
    display: flex;
    align-items: center;
    padding-right: 0.25rem;
    border: 1px solid var(--line);
    border-radius: var(--radius);
    background: var(--surface);
  }

  .folder:hover {
    background: var(--side);
  }

  .folder > :global(a) {
    display: flex;
    align-items: center;
    gap: 0.6rem;
    padding: 0.4rem 0.25rem 0.4rem 0.75rem;
    border-radius: var(--radius);
    line-height: 1.35;
    text-decoration: none;
  }

  .truncate {
    display: block;
  }

  strong {
    color: var(--text);
    font-weight: 550;
  }
</style>
