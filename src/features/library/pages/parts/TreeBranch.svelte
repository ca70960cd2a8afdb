<script lang="ts" module>
  import { SvelteMap, SvelteSet } from 'svelte/reactivity';
  import type { Page } from '../../../../shared/api/page.ts';
  import type { Folder } from '../../schemas.ts';

  // Both outlast a visit, and are keyed by bucket and path. Only the browser fills them.
  const expanded = new SvelteSet<string>();
  const subfolders = new SvelteMap<string, Page<Folder>>();
</script>

<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { type Snippet, untrack } from 'svelte';
  import { attempt } from '../../../../shared/ui/feedback.svelte.ts';
  import type { Crumb, LibraryProps } from '../../page-props.ts';
  import { dropTarget, startDrag } from './drag.svelte.ts';
  import { fetchFolders, folderLabel } from './folder-actions.ts';
  import { folderHref } from './view.ts';

  interface Props {
    crumb: Crumb;
    /** Undefined for the top of a bucket. */
    folder?: Folder;
    library: LibraryProps;
    onmenu(event: MouseEvent, folder: Folder): void;
    /** Renders the branch of a subfolder. */
    branch: Snippet<[Crumb, Folder]>;
  }

  let { crumb, folder, library, onmenu, branch }: Props = $props();

  const { bucket, path, name } = $derived(crumb);
  const key = $derived(`${bucket}/${path}`);
  const openKey = $derived(library.isTrash ? '' : `${library.bucket}/${library.path}`);
  const isCurrent = $derived(key === openKey);
  /** The page's own folders are this branch's, so they need no request. */
  const given = $derived(isCurrent && !library.isFiltered ? library.folders : undefined);
  const children = $derived(subfolders.get(key) ?? given);
  let isMounted = $state(false);
  const isOpen = $derived(isMounted ? expanded.has(key) : isCurrent);
  const isInOpenBucket = $derived(bucket === library.bucket);

  $effect(() => {
    if (openKey.startsWith(key)) untrack(() => expanded.add(key));
    isMounted = true;
  });

  $effect(() => {
    if (given) subfolders.set(key, given);
    if (given || !isOpen || !library.loadedAt) return;
    const request = new AbortController();
    fetchFolders({ bucket, path }, request.signal).then(
      (page) => subfolders.set(key, page),
      // The branch keeps what it has. The page reports a lost connection when the person next does something.
      () => {},
    );
    return () => request.abort();
  });

  async function showMore({ items, nextCursor }: Page<Folder>): Promise<void> {
    const next = await fetchFolders({ bucket, path, cursor: nextCursor ?? undefined });
    subfolders.set(key, { ...next, items: [...items, ...next.items] });
  }
</script>

<li>
  <div class="branch" {@attach dropTarget(crumb, () => expanded.add(key))}>
    {#if children?.items.length !== 0 || !isOpen}
      <button
        type="button"
        class="button icon"
        class:open={isOpen}
        aria-label="Folders in {name}"
        aria-expanded={isOpen}
        onclick={() => expanded.delete(key) || expanded.add(key)}
      >
        <ChevronRight size={14} />
      </button>
    {/if}
    <Link
      class="option grow"
      href={folderHref(library.query, crumb)}
      title={name}
      aria-current={isCurrent ? 'true' : undefined}
      ondragstart={(event: DragEvent) =>
        folder && isInOpenBucket && !folder.displayName
          ? startDrag(event, { folder })
          : event.preventDefault()}
      oncontextmenu={(event: MouseEvent) => folder && isInOpenBucket && onmenu(event, folder)}
    >
      <span class="truncate">{name}</span>
    </Link>
  </div>
  {#if isOpen && children && children.items.length > 0}
    <ul class="plain-list">
      {#each children.items as child (child.path)}
        {@render branch({ bucket, path: child.path, name: folderLabel(child) }, child)}
      {/each}
      {#if children.nextCursor}
        <li>
          <button type="button" class="option muted" onclick={() => attempt(() => showMore(children))}>
            Show more
          </button>
        </li>
      {/if}
    </ul>
  {/if}
</li>

<style>
  .branch {
    position: relative;
    display: flex;
    padding-left: 1.5rem;
    border-radius: var(--radius);
  }

  .branch :global(a.option) {
    min-height: 1.875rem;
    padding-inline: 0.4rem;
  }

  .button.icon {
    position: absolute;
    left: 0;
    width: 1.5rem;
    min-height: 1.875rem;
  }

  .open :global(svg) {
    rotate: 90deg;
  }

  ul {
    padding-left: 0.75rem;
  }
</style>
