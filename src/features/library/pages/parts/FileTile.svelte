<script lang="ts">
  import FileIcon from '../../../../shared/ui/assets/FileIcon.svelte';
  import Picture from '../../../../shared/ui/assets/Picture.svelte';
  import type { Asset } from '../../../assets/schemas.ts';
  import type { AssetSummary } from '../../schemas.ts';
  import FileBadges from './FileBadges.svelte';
  import { TILE_HEIGHT, tileRatio } from './layout.ts';

  interface Props {
    file: AssetSummary;
    /** Undefined until it is loaded. */
    asset: Asset | undefined;
    width: number | undefined;
  }

  let { file, asset, width }: Props = $props();

  const ratio = $derived(tileRatio(file));
  /** The part of the tile's width that the picture takes. A very tall one takes less than all of it. */
  const share = $derived(Math.min(1, (file.width ?? 1) / (file.height ?? 1) / ratio));
</script>

<span class="frame">
  {#if asset?.variants.sm}
    <span class="picture" style:width="{share * 100}%" style:max-width={file.width && `${file.width}px`}>
      <Picture image={asset} alt="" sizes="{Math.round((width ?? ratio * TILE_HEIGHT.wide) * share)}px" />
    </span>
  {:else if asset || !file.width}
    <FileIcon name={file.name} mimeType={file.mimeType} />
  {/if}
  {#if asset}
    <span class="badges"><FileBadges {asset} /></span>
  {/if}
</span>
<span class="name small truncate">{file.name}</span>

<style>
  .frame {
    position: relative;
    display: flex;
    align-items: center;
    justify-content: center;
    aspect-ratio: var(--ratio);
    overflow: hidden;
    border-radius: var(--radius);
    background: var(--sunken);
  }

  .picture :global(img) {
    width: 100%;
  }

  .badges {
    position: absolute;
    right: 0.35rem;
    bottom: 0.35rem;
    display: flex;
    gap: 0.25rem;
  }

  .name {
    display: block;
    padding-inline: 0.2rem;
    line-height: 30px;
  }
</style>
