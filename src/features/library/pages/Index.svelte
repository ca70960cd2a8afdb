<script lang="ts" module>
  /** The `loadedAt` of all props shown so far. Back restores earlier props, which may list files that are gone. */
  const seenProps = new Set<number>();
</script>

<script lang="ts">
  import { page, router } from '@inertiajs/svelte';
  import { onMount, untrack } from 'svelte';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { keepUrlsFresh, refresh } from '../../../shared/ui/refresh.ts';
  import Allowance from '../../../shared/ui/upload/Allowance.svelte';
  import PageDrop from '../../../shared/ui/upload/PageDrop.svelte';
  import type { LibraryProps } from '../page-props.ts';
  import Breadcrumbs from './parts/Breadcrumbs.svelte';
  import Dialogs from './parts/Dialogs.svelte';
  import { hovered } from './parts/drag.svelte.ts';
  import Empty from './parts/Empty.svelte';
  import FileView from './parts/FileView.svelte';
  import Filters from './parts/Filters.svelte';
  import FolderList from './parts/FolderList.svelte';
  import FolderTree from './parts/FolderTree.svelte';
  import ListHeader from './parts/ListHeader.svelte';
  import { findListing } from './parts/listing.svelte.ts';
  import OpenFile from './parts/OpenFile.svelte';
  import SearchField from './parts/SearchField.svelte';
  import SelectionBar from './parts/SelectionBar.svelte';
  import Toolbar from './parts/Toolbar.svelte';
  import { uploadInto } from './parts/upload.ts';
  import { forgetOpenFile } from './parts/view.ts';

  let library: LibraryProps = $props();

  const { query, bucket, path, trail, folders, quarantined, target, isTrash, isList, loadedAt } =
    $derived(library);
  const listing = $derived(findListing(library));
  const title = $derived(isTrash ? 'Trash' : (trail.at(-1)?.name ?? ''));
  let isMounted = $state(false);
  const openId = $derived(isMounted && new URL(page.url, location.href).searchParams.get('file'));

  keepUrlsFresh();

  onMount(() => {
    isMounted = true;
    return router.on('finish', ({ detail }) => {
      // A refresh that began before this visit would bring back the earlier folder.
      if (!detail.visit.async) router.cancelAll({ sync: false });
    });
  });

  $effect(() => {
    const current = listing;
    const isRestored = seenProps.has(loadedAt);
    seenProps.add(loadedAt);
    untrack(() => (isRestored ? refresh() : current.refresh(library)));
  });

  $effect(() => {
    if (isMounted && !openId) forgetOpenFile();
  });

  $effect(() => {
    if (!listing.wantsFocus || listing.files.length > 0) return;
    listing.wantsFocus = false;
    document.querySelector('main')?.focus();
  });

  function onkeydown(event: KeyboardEvent): void {
    const isElsewhere =
      document.querySelector('dialog[open]') ||
      (event.target instanceof Element && event.target.matches('input:not([type=checkbox]), textarea'));
    if (isElsewhere) return;
    if (event.key === 'Escape' && listing.selected.size > 0) {
      listing.select([]);
      listing.focus(listing.activeId);
    } else if (event.key === 'a' && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      listing.selectAll();
    }
  }
</script>

<svelte:window {onkeydown} />

<AppPage title={isTrash || trail.length > 1 ? title : 'Library'}>
  {#snippet tree()}
    <FolderTree {library} />
  {/snippet}
  {#snippet heading()}
    <Breadcrumbs above={isTrash ? trail : trail.slice(0, -1)} {title} {query} />
  {/snippet}
  {#snippet actions()}
    <SearchField words={query.q} place={title} />
    <Toolbar {library} {listing} />
  {/snippet}

  {#if isTrash}
    <p class="muted">Files here are deleted for good after 30 days.</p>
  {:else}
    <Allowance {target} />
  {/if}
  {#if quarantined.length > 0}
    <p class="notice error">
      In quarantine after the virus scan, and not served:
      {quarantined.map((file) => file.path.slice(trail[0]?.path.length)).join(', ')}. Delete or replace
      {quarantined.length === 1 ? 'it' : 'them'}.
    </p>
  {/if}

  <Filters {library} {listing} />

  {#if folders.items.length > 0}
    <FolderList {folders} {query} {bucket} {path} hasFiles={listing.files.length > 0} />
  {/if}

  {#if listing.error}
    <p class="notice error row" role="alert">
      <span class="grow">Some files could not be loaded. {listing.error}</span>
      <button type="button" class="button" onclick={refresh}>Try again</button>
    </p>
  {/if}

  {#if listing.files.length > 0}
    <div>
      {#if isList}
        <ListHeader sort={query.sort} />
      {/if}
      <FileView {listing} {isList} {isTrash} {path} />
    </div>
  {:else if folders.items.length === 0}
    <Empty {library} />
  {/if}

  {#if listing.selection.length > 0}
    <SelectionBar {listing} />
  {/if}
</AppPage>

<PageDrop
  {target}
  isSeeThrough
  label="Drop to upload to {hovered.name ?? trail.at(-1)?.name}"
  onfiles={(files) => uploadInto(path, files)}
/>
<Dialogs />
{#if openId}
  {#key listing}
    <OpenFile id={openId} {listing} />
  {/key}
{/if}

<style>
  :global([data-drop]) {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
    box-shadow: inset 0 0 0 10rem var(--accent-soft);
  }

  /* The browser takes its picture of a drag from an element, which must be rendered somewhere. */
  :global(.drag-label) {
    position: fixed;
    top: -10rem;
  }
</style>
