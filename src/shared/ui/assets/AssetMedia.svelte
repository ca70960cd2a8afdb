<script lang="ts">
  import type { Asset } from '../../../client/types.ts';
  import FileIcon from './FileIcon.svelte';

  let { asset }: { asset: Asset } = $props();
</script>

<div class="stage">
  {#if asset.variants.md}
    <img src={asset.url} width={asset.metadata.width} height={asset.metadata.height} alt={asset.name}>
  {:else if asset.mimeType.startsWith('video/')}
    <!-- svelte-ignore a11y_media_has_caption -->
    <!-- biome-ignore lint/a11y/useMediaCaption: an uploaded file comes with no captions -->
    <video src={asset.url} controls preload="metadata"></video>
  {:else if asset.mimeType.startsWith('audio/')}
    <!-- biome-ignore lint/a11y/useMediaCaption: an uploaded file comes with no captions -->
    <audio src={asset.url} controls preload="metadata"></audio>
  {:else}
    <FileIcon name={asset.name} mimeType={asset.mimeType} />
  {/if}
</div>

<style>
  .stage {
    display: flex;
    align-items: center;
    justify-content: center;
    height: min(68dvh, 75vw);
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--sunken);
  }

  img,
  video {
    width: 100%;
    height: 100%;
    object-fit: scale-down;
  }
</style>
