<script lang="ts">
  import { formatSize } from '../../../../shared/lib/bytes.ts';
  import Thumbnail from '../../../../shared/ui/assets/Thumbnail.svelte';
  import Time from '../../../../shared/ui/Time.svelte';
  import type { Asset } from '../../../assets/schemas.ts';
  import type { AssetSummary } from '../../schemas.ts';
  import FileBadges from './FileBadges.svelte';
  import { describeDimensions, describeKind } from './summaries.ts';
  import './columns.css';

  let { file, asset, name }: { file: AssetSummary; asset: Asset | undefined; name: string } = $props();
</script>

<span class="file-columns">
  <span class="name">
    <Thumbnail file={asset} size={40} />
    <span class="truncate">{name}</span>
    {#if asset}
      <FileBadges {asset} />
    {/if}
  </span>
  <span class="small muted truncate">{describeKind(file)}</span>
  <span class="small muted truncate">{describeDimensions(file)}</span>
  <span class="small muted truncate">{file.tags.join(', ')}</span>
  <span class="small muted truncate">{asset ? formatSize(asset.original.size) : ''}</span>
  <span class="small muted truncate">
    {#if asset}
      <Time value={asset.createdAt} />
    {/if}
  </span>
</span>

<style>
  .name {
    display: flex;
    align-items: center;
    gap: 0.6rem;
  }
</style>
