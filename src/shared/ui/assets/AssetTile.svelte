<script lang="ts">
  import Globe from '@lucide/svelte/icons/globe';
  import Lock from '@lucide/svelte/icons/lock';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import type { Asset } from '../../../client/api.ts';
  import { formatSize } from '../../lib/bytes.ts';
  import Thumbnail from './Thumbnail.svelte';

  let { asset, ...attributes }: { asset: Asset } & HTMLButtonAttributes = $props();
</script>

<button type="button" title={asset.path} {...attributes}>
  <span class="frame"><Thumbnail file={asset} /></span>
  <span class="name truncate">{asset.name}</span>
  <span class="row small muted">
    {formatSize(asset.original.size)}
    {#if asset.isPublic}
      <span class="badge good"><Globe size={12} />Public</span>
    {/if}
    {#if asset.isLocked}
      <span class="badge"><Lock size={12} />Locked</span>
    {/if}
    {#if asset.scan?.finding}
      <span class="badge error"><TriangleAlert size={12} />Quarantined</span>
    {:else if asset.scan?.status === 'pending'}
      <span class="badge">Not scanned yet</span>
    {:else if asset.warnings.length > 0}
      <span class="badge warning"><TriangleAlert size={12} />Warning</span>
    {/if}
  </span>
</button>

<style>
  button {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    width: 100%;
    padding: 0;
    border: 0;
    border-radius: var(--radius);
    background: none;
    text-align: start;
    cursor: pointer;
  }

  .frame {
    border-radius: var(--radius);
    transition: filter 0.12s;
  }

  button:hover .frame {
    filter: brightness(0.93);
  }

  button[aria-pressed="true"] .frame {
    outline: 3px solid var(--accent);
    outline-offset: 2px;
  }

  .name {
    margin-top: 0.45rem;
    font-size: 0.875rem;
    font-weight: 550;
  }
</style>
