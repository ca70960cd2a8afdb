<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import FolderPlus from '@lucide/svelte/icons/folder-plus';
  import Images from '@lucide/svelte/icons/images';
  import Upload from '@lucide/svelte/icons/upload';
  import { SvelteSet } from 'svelte/reactivity';
  import type { Page } from '../../../shared/api/page.ts';
  import { formatBytes } from '../../../shared/lib/bytes.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import { change, confirm, prompt } from '../../../shared/ui/feedback.svelte.ts';
  import Pager from '../../../shared/ui/Pager.svelte';
  import { keepUrlsFresh, refreshSoon } from '../../../shared/ui/refresh.ts';
  import Allowance from '../../../shared/ui/upload/Allowance.svelte';
  import { takesDrops } from '../../../shared/ui/upload/checks.ts';
  import { folderOf } from '../../../shared/ui/upload/dropped.ts';
  import FilePicker from '../../../shared/ui/upload/FilePicker.svelte';
  import PageDrop from '../../../shared/ui/upload/PageDrop.svelte';
  import { uploads } from '../../../shared/ui/upload/queue.svelte.ts';
  import type { Asset } from '../../assets/schemas.ts';
  import type { UploadTarget } from '../../uploads/schemas.ts';
  import type { Folder } from '../schemas.ts';
  import Files from './parts/Files.svelte';
  import Filters from './parts/Filters.svelte';
  import FolderList from './parts/FolderList.svelte';
  import Preview from './parts/Preview.svelte';
  import SelectionBar from './parts/SelectionBar.svelte';
  import { folderHref, hrefWith, show, type View } from './parts/view.ts';

  interface Props {
    path: string;
    /** The one folder that a customer has. */
    home: string;
    buckets: string[];
    quarantined: Asset[];
    query: View;
    isFiltered: boolean;
    assets: Page<Asset>;
    folders: Page<Folder>;
    owners: { id: string; name: string }[];
    target: UploadTarget;
  }

  let { path, home, buckets, quarantined, query, isFiltered, assets, folders, owners, target }: Props =
    $props();

  const selected = new SvelteSet<string>();
  let openId: string | undefined = $state();
  const isTrash = $derived(Boolean(query.trashed));
  const position = $derived(assets.items.findIndex((asset) => asset.id === openId));
  const opened = $derived(isTrash ? undefined : assets.items[position]);
  const chosen = $derived(assets.items.filter(({ id }) => selected.has(id)).map(({ id }) => id));
  const crumbs = $derived(
    path
      .split('/')
      .slice(0, -1)
      .map((name, at, names) => ({ name, path: `${names.slice(0, at + 1).join('/')}/` }))
      .filter((crumb) => crumb.path.length > home.length),
  );

  keepUrlsFresh();

  // What has left the page is neither selected nor open if it comes back.
  $effect(() => {
    for (const id of selected) if (!chosen.includes(id)) selected.delete(id);
    if (!opened) openId = undefined;
  });

  function open(asset: Asset | undefined): void {
    openId = asset?.id;
  }

  function add(files: File[]): void {
    uploads.add(files, (file) => ({
      target,
      options: { bucket: query.bucket, path: path + folderOf(file) },
      onDone: refreshSoon,
    }));
    if (query.cursor || isTrash) show({ trashed: undefined });
  }

  function newFolder(): void {
    prompt({
      title: 'New folder',
      label: 'Name',
      action: 'Create folder',
      save: (name) => call('POST', '/api/folders', { bucket: query.bucket, path: path + name }),
    });
  }

  async function emptyTrash(): Promise<void> {
    if (
      await confirm({
        title: 'Empty the trash?',
        message: 'Every file in it is deleted for good.',
        action: 'Delete for good',
      })
    )
      await call('DELETE', '/api/trash');
  }
</script>

<AppPage
  title={isTrash ? 'Trash' : 'Library'}
  lead={isTrash
    ? 'Files here are deleted for good after 30 days.'
    : takesDrops(target)
      ? 'Drop or paste files and folders anywhere on this page.'
      : undefined}
>
  {#snippet actions()}
    <div class="row">
      {#if isTrash}
        <Link class="button" href={folderHref(query, '')}>Back to the library</Link>
        <button type="button" class="button danger" onclick={() => change(emptyTrash)}>Empty trash</button>
      {:else}
        <Link class="button" href={hrefWith({ bucket: query.bucket }, { trashed: 'true' })}>Trash</Link>
        <button type="button" class="button" onclick={newFolder}><FolderPlus size={17} />New folder</button>
        {#if !target.refusal}
          <FilePicker class="button primary" onfiles={add}><Upload size={17} />Upload</FilePicker>
        {/if}
      {/if}
    </div>
  {/snippet}

  <Allowance {target} />
  {#if quarantined.length > 0}
    <p class="notice error">
      In quarantine after the virus scan, and not served:
      {quarantined.map((file) => file.path.slice(home.length)).join(', ')}. Delete or replace
      {quarantined.length === 1 ? 'it' : 'them'}.
    </p>
  {/if}

  <Filters {query} {owners} {buckets} />

  {#if crumbs.length > 0}
    <nav class="row" aria-label="Folder">
      <Link href={folderHref(query, '')}>All files</Link>
      {#each crumbs as crumb (crumb.path)}
        <span class="muted" aria-hidden="true">/</span>
        <Link href={folderHref(query, crumb.path)} aria-current={crumb.path === path ? 'page' : undefined}
          >{crumb.name}</Link
        >
      {/each}
    </nav>
  {/if}

  <FolderList {folders} {query} />

  {#if assets.items.length > 0}
    <Files
      assets={assets.items}
      {selected}
      isList={query.view === 'list'}
      showsPath={isFiltered}
      {isTrash}
      onopen={open}
    />
  {:else if isFiltered}
    <EmptyState icon={Images} title={isTrash ? 'Nothing in the trash' : 'No file matches'}>
      <p class="muted">
        {isTrash
          ? 'Deleted files wait here, and can be restored.'
          : 'Try fewer words or filters, or look in a folder further up.'}
      </p>
    </EmptyState>
  {:else if folders.items.length === 0}
    <EmptyState
      icon={Images}
      title={query.cursor
        ? 'No more files'
        : path !== home
          ? 'This folder is empty'
          : 'Your library is empty'}
    >
      {#if !target.refusal}
        <p class="muted">
          {takesDrops(target) ? 'Drop files here, or choose' : 'Choose'} Upload. Each file can be up to
          {formatBytes(target.maxSize)}.
        </p>
        <p class="muted small">Photos become fast WebP copies. The originals are kept as they are.</p>
      {/if}
    </EmptyState>
  {/if}
  <Pager nextCursor={assets.nextCursor} />

  {#if chosen.length > 0}
    <SelectionBar ids={chosen} {path} {isTrash} onclear={() => selected.clear()} />
  {/if}
</AppPage>

<PageDrop {target} label="Drop to upload" onfiles={add} />

{#if opened}
  <Preview
    asset={opened}
    previous={assets.items[position - 1]}
    next={assets.items[position + 1]}
    onshow={open}
  />
{/if}

<style>
  nav {
    overflow-wrap: anywhere;
  }

  nav :global([aria-current]) {
    color: inherit;
    font-weight: 600;
    text-decoration: none;
  }
</style>
