<script lang="ts">
  import { router } from '@inertiajs/svelte';
  import Images from '@lucide/svelte/icons/images';
  import Upload from '@lucide/svelte/icons/upload';
  import type { Asset, Page, UploadTarget } from '../../../client/types.ts';
  import { formatBytes } from '../../../shared/lib/bytes.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import AssetTile from '../../../shared/ui/assets/AssetTile.svelte';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import Pager from '../../../shared/ui/Pager.svelte';
  import { keepUrlsFresh, refreshSoon } from '../../../shared/ui/refresh.ts';
  import DropZone from '../../../shared/ui/upload/DropZone.svelte';
  import FilePicker from '../../../shared/ui/upload/FilePicker.svelte';
  import { uploads } from '../../../shared/ui/upload/queue.svelte.ts';
  import Preview from './parts/Preview.svelte';

  let { assets, isFirstPage, target }: { assets: Page<Asset>; isFirstPage: boolean; target: UploadTarget } =
    $props();

  let openId: string | undefined = $state();
  const position = $derived(assets.items.findIndex((asset) => asset.id === openId));
  const opened = $derived(assets.items[position]);

  keepUrlsFresh();

  function show(asset: Asset | undefined): void {
    openId = asset?.id;
  }

  function add(files: File[]): void {
    uploads.add(files, { target, onDone: refreshSoon });
    // New files appear on the first page.
    if (!isFirstPage) router.visit('/uploads');
  }
</script>

<AppPage title="Library" lead="Drop or paste files anywhere on this page.">
  {#snippet actions()}
    <FilePicker class="button primary" onfiles={add}><Upload size={17} />Upload</FilePicker>
  {/snippet}

  {#if assets.items.length > 0}
    <ul class="plain-list tiles" aria-label="Library">
      {#each assets.items as asset (asset.id)}
        <li><AssetTile {asset} onclick={() => show(asset)} /></li>
      {/each}
    </ul>
  {:else}
    <EmptyState icon={Images} title={isFirstPage ? 'Your library is empty' : 'No older files'}>
      <p class="muted">Drop files here, or choose Upload. Each can be up to {formatBytes(target.maxSize)}.</p>
      <p class="muted small">Photos become fast WebP copies. The originals are kept as they are.</p>
    </EmptyState>
  {/if}
  <Pager nextCursor={assets.nextCursor} />
</AppPage>

<DropZone label="Drop to upload" onfiles={add} />

{#if opened}
  <Preview
    asset={opened}
    previous={assets.items[position - 1]}
    next={assets.items[position + 1]}
    onshow={show}
  />
{/if}
