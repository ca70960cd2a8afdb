<script lang="ts" module>
  // Back creates the component anew, and the focus should still return to the file that was open.
  let lastViewedId: string | undefined;
</script>

<script lang="ts">
  import { Link, page, router } from '@inertiajs/svelte';
  import Download from '@lucide/svelte/icons/download';
  import Folder from '@lucide/svelte/icons/folder';
  import { untrack } from 'svelte';
  import Brand from '../../../shared/ui/Brand.svelte';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import Head from '../../../shared/ui/Head.svelte';
  import Time from '../../../shared/ui/Time.svelte';
  import Toasts from '../../../shared/ui/Toasts.svelte';
  import type { SharedListing, SharedView, UploadOffer } from '../visitors/page-props.ts';
  import FileView from './parts/FileView.svelte';
  import Tiles from './parts/Tiles.svelte';
  import UploadBox from './parts/UploadBox.svelte';

  interface Props {
    base: string;
    name: string;
    /** Unset if the link only accepts uploads. */
    listing?: SharedListing;
    view: SharedView | null;
    upload?: UploadOffer;
    downloadsLeft: number | null;
    expiresAt?: string;
  }

  let { base, name, listing, view, upload, downloadsLeft, expiresAt }: Props = $props();

  const folder = $derived(listing?.folder ?? '');
  const cursor = $derived(new URL(page.url, 'http://page.invalid').searchParams.get('cursor') ?? '');
  const trail = $derived([name, ...folder.split('/').slice(0, -1)]);
  const folders = $derived(
    listing?.folders.toSorted(new Intl.Collator('en', { numeric: true }).compare) ?? [],
  );
  const isEmpty = $derived(folders.length === 0 && !listing?.files.length);

  function href(query: Record<string, string>, path = ''): string {
    const search = new URLSearchParams(Object.entries(query).filter(([, value]) => value));
    return `${base}${path}${search.size > 0 ? `?${search}` : ''}`;
  }

  const fileHref = (file: string): string => href({ folder, cursor, file });

  // A visitor who came straight to a file has no gallery to go back to.
  let hasSeenGallery = untrack(() => !view);

  function closeView(): void {
    if (hasSeenGallery) history.back();
    else router.visit(href({ folder, cursor }), { replace: true, preserveState: true });
  }

  $effect(() => {
    if (!view) hasSeenGallery = true;
    if (!view && lastViewedId) document.getElementById(`file-${lastViewedId}`)?.focus();
    lastViewedId = view?.file.id;
  });
</script>

<Head title="{view?.file.name ?? trail.at(-1)} · Stowage" />
<svelte:head><meta name="robots" content="noindex"></svelte:head>

<main class="stack" inert={view !== null}>
  <Brand />
  <header class="row">
    <div class="title">
      {#if trail.length > 1}
        <nav class="row small" aria-label="Folders above">
          {#each trail.slice(0, -1) as step, depth (depth)}
            <Link href={href({ folder: trail.slice(1, depth + 1).join('/') })} preserveState>{step}</Link>
            <span aria-hidden="true">›</span>
          {/each}
        </nav>
      {/if}
      <h1>{trail.at(-1)}</h1>
      <p class="small muted">
        Shared with you{#if expiresAt}
          {' '}until <Time value={expiresAt} />
        {/if}.
        {downloadsLeft === null || !listing ? '' : `Downloads left: ${downloadsLeft}. A ZIP counts as one.`}
      </p>
    </div>
    {#if !isEmpty}
      <a class="button" class:primary={!upload} href={href({ folder }, '/zip')} rel="nofollow"
        ><Download size={16} />Download all</a
      >
    {/if}
  </header>
  {#if upload}
    <UploadBox {base} {name} offer={upload} />
  {/if}
  {#if listing}
    {#if folders.length > 0}
      <nav class="row folders" aria-label="Folders">
        {#each folders as child (child)}
          <Link class="button" href={href({ folder: folder + child })} preserveState>
            <Folder size={16} /><span class="truncate">{child.slice(0, -1)}</span>
          </Link>
        {/each}
      </nav>
    {/if}
    {#if isEmpty}
      <EmptyState icon={Folder} title="There are no files here">
        <p class="muted">If you expected some, ask the sender.</p>
      </EmptyState>
    {:else}
      <Tiles files={listing.files} hrefFor={fileHref} />
    {/if}
    {#if cursor || listing.nextCursor}
      <nav class="row pages" aria-label="Pages">
        {#if cursor}
          <Link class="button" href={href({ folder })} preserveState>First page</Link>
        {/if}
        {#if listing.nextCursor}
          <Link class="button" href={href({ folder, cursor: listing.nextCursor })} rel="next" preserveState
            >Next page</Link
          >
        {/if}
      </nav>
    {/if}
  {/if}
</main>
{#if view}
  <FileView
    file={view.file}
    previousHref={view.previousId ? fileHref(view.previousId) : undefined}
    nextHref={view.nextId ? fileHref(view.nextId) : undefined}
    closeHref={href({ folder, cursor })}
    onclose={closeView}
  />
{/if}
<Toasts />

<style>
  main {
    max-width: 90rem;
    margin: 0 auto;
    padding: 1.25rem var(--gutter) 3rem;
  }

  .title {
    display: grid;
    flex: 1 1 10rem;
    gap: 0.2rem;
    overflow-wrap: anywhere;
  }

  .folders :global(a) {
    max-width: 100%;
  }

  .pages {
    justify-content: center;
  }
</style>
