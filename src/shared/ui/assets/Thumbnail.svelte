<script lang="ts">
  import type { Asset } from '../../../client/types.ts';
  import FileIcon from './FileIcon.svelte';

  let { asset }: { asset: Asset } = $props();
  const picture = $derived(asset.variants.sm);
</script>

<span class="thumbnail">
  {#if picture}
    <img
      src={picture.url}
      width={picture.width}
      height={picture.height}
      alt=""
      loading="lazy"
      draggable="false"
    >
  {:else}
    <FileIcon name={asset.name} mimeType={asset.mimeType} />
  {/if}
</span>

<style>
  .thumbnail {
    display: block;
    aspect-ratio: 1;
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--sunken);
  }

  img {
    display: block;
    width: 100%;
    height: 100%;
    object-fit: cover;
  }
</style>
