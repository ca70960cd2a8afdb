<script lang="ts">
  import type { Asset } from '../../../client/api.ts';
  import FileIcon from './FileIcon.svelte';
  import Picture from './Picture.svelte';

  interface Props {
    file:
      | (Pick<Asset, 'name' | 'url' | 'variants' | 'metadata' | 'focalPoint'> & { mimeType?: string })
      | undefined;
    /** In CSS pixels. Without it, the thumbnail fills a tile. */
    size?: number;
  }

  let { file, size }: Props = $props();

  const TILE_SIZE = 200;
  // Cut to a square, a wide image must be wider than the square.
  const overhang = $derived(
    Math.min(2.4, Math.max(1, (file?.metadata.width ?? 1) / (file?.metadata.height ?? 1))),
  );
</script>

<span class="thumbnail" style:width={size && `${size}px`}>
  {#if file?.variants.sm}
    <Picture image={file} alt="" fit="cover" sizes="{Math.round((size ?? TILE_SIZE) * overhang)}px" />
  {:else}
    <FileIcon
      name={size ? '' : (file?.name ?? '')}
      mimeType={file?.mimeType ?? 'image/'}
      size={size ? size / 2 : 40}
    />
  {/if}
</span>

<style>
  .thumbnail {
    display: block;
    flex: none;
    aspect-ratio: 1;
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--sunken);
  }
</style>
