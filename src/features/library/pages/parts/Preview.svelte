<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import AssetMedia from '../../../../shared/ui/assets/AssetMedia.svelte';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import { feedback } from '../../../../shared/ui/feedback.svelte.ts';
  import type { Asset } from '../../../assets/schemas.ts';
  import Details from './Details.svelte';
  import FocalPointPicker from './FocalPointPicker.svelte';
  import TransformLab from './TransformLab.svelte';

  interface Props {
    asset: Asset;
    previous: Asset | undefined;
    next: Asset | undefined;
    onshow(asset: Asset | undefined): void;
  }

  let { asset, previous, next, onshow }: Props = $props();

  function step(event: KeyboardEvent): void {
    const usesArrows =
      event.target instanceof Element && event.target.matches('input, textarea, select, video, audio');
    if (usesArrows || event.defaultPrevented || feedback.question || feedback.request) return;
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
      <Details {asset} />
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
