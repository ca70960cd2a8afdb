<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Asset } from '../../../client/api.ts';
  import FileIcon from './FileIcon.svelte';
  import Picture from './Picture.svelte';
  import Player from './Player.svelte';

  interface Props {
    asset: Asset;
    /** Lies exactly over a picture. */
    overlay?: Snippet;
  }

  let { asset, overlay }: Props = $props();

  const picture = $derived(asset.variants.md);
  const content = $derived([asset.id, asset.version].join());
</script>

<div class="stage">
  {#if asset.mimeType.startsWith('video/')}
    {#key content}
      <Player kind="video" url={asset.url} poster={picture?.url} />
    {/key}
  {:else if picture}
    <div
      class="picture"
      style:--shape={picture.width / picture.height}
      style:max-width="{asset.metadata.width ?? picture.width}px"
    >
      <Picture image={asset} alt={asset.alt || asset.name} sizes="(min-width: 52rem) 50rem, 100vw" eager />
      {@render overlay?.()}
    </div>
  {:else if asset.mimeType.startsWith('audio/')}
    {#key content}
      <Player kind="audio" url={asset.url} />
    {/key}
  {:else}
    <FileIcon name={asset.name} mimeType={asset.mimeType} />
  {/if}
</div>

<style>
  .stage {
    --height: min(60dvh, 75vw);
    display: flex;
    align-items: center;
    justify-content: center;
    height: var(--height);
    overflow: hidden;
    border-radius: var(--radius, 0.5rem);
    background: var(--sunken, #8882);
  }

  .picture {
    position: relative;
    width: min(100%, var(--height) * var(--shape));
  }
</style>
