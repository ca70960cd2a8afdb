<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Download from '@lucide/svelte/icons/download';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { call } from '../../../../client/http.ts';
  import type { Asset } from '../../../../client/types.ts';
  import AssetMedia from '../../../../shared/ui/assets/AssetMedia.svelte';
  import { downloadUrl } from '../../../../shared/ui/assets/links.ts';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import { attempt, confirm, feedback, toast } from '../../../../shared/ui/feedback.svelte.ts';
  import { refresh } from '../../../../shared/ui/refresh.ts';
  import Facts from './Facts.svelte';
  import FocalPointPicker from './FocalPointPicker.svelte';
  import Sharing from './Sharing.svelte';
  import TransformLab from './TransformLab.svelte';

  interface Props {
    asset: Asset;
    previous: Asset | undefined;
    next: Asset | undefined;
    onshow(asset: Asset | undefined): void;
  }

  let { asset, previous, next, onshow }: Props = $props();

  async function remove(): Promise<void> {
    const { id, name } = asset;
    const message = `“${name}” is deleted for good, and its links stop working.`;
    if (!(await confirm({ title: 'Delete this file?', message, action: 'Delete file' }))) return;
    await call('DELETE', `/api/assets/${id}`);
    await refresh();
    toast(`Deleted “${name}”.`);
  }

  function step(event: KeyboardEvent): void {
    const usesArrows = event.target instanceof Element && event.target.matches('input, select, video, audio');
    if (usesArrows || event.defaultPrevented || feedback.question) return;
    const neighbour = event.key === 'ArrowLeft' ? previous : event.key === 'ArrowRight' ? next : undefined;
    if (neighbour) onshow(neighbour);
  }
</script>

<svelte:window onkeydown={step} />

<Dialog title={asset.name} width="72rem" onclose={() => onshow(undefined)}>
  {#snippet tools()}
    <button
      type="button"
      class="button icon"
      aria-label="Previous file"
      disabled={!previous}
      onclick={() => onshow(previous)}
    >
      <ChevronLeft size={18} />
    </button>
    <button
      type="button"
      class="button icon"
      aria-label="Next file"
      disabled={!next}
      onclick={() => onshow(next)}
    >
      <ChevronRight size={18} />
    </button>
  {/snippet}

  {#key asset.id}
    <div class="layout">
      <div class="stack">
        {#if asset.metadata.format === 'webp'}
          <FocalPointPicker {asset} />
          <TransformLab {asset} />
        {:else}
          <AssetMedia {asset} />
        {/if}
      </div>
      <div class="stack">
        {#each asset.warnings as warning (warning.code)}
          <p class="notice warning">{warning.message}</p>
        {/each}
        <Facts {asset} />
        <Sharing {asset} />
        <div class="row">
          <a class="button" href={downloadUrl(asset)}><Download size={16} />Download</a>
          <button type="button" class="button danger" onclick={() => attempt(remove)}>
            <Trash size={16} />Delete
          </button>
        </div>
      </div>
    </div>
  {/key}
</Dialog>

<style>
  .layout {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1.25rem;
  }

  @media (width > 52rem) {
    .layout {
      grid-template-columns: minmax(0, 1fr) 20rem;
    }
  }
</style>
