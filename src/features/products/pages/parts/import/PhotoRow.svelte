<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import { attempt } from '../../../../../shared/ui/feedback.svelte.ts';
  import LocalThumbnail from './LocalThumbnail.svelte';
  import { type Destination, destinationKey, type MatchedPhoto, type Preview } from './preview.svelte.ts';

  let { photo, preview, onsearch }: { photo: MatchedPhoto; preview: Preview; onsearch(): void } = $props();

  const chosen = $derived(preview.destination(photo));
  const outcome = $derived(preview.states.get(photo));
  const options = $derived.by(() => {
    const { products, suggestedSku: sku } = photo.match;
    const isTaken = products.some((product) => product.sku?.toLowerCase() === sku?.toLowerCase());
    const all: Destination[] = [...products, ...(sku && !isTaken ? [{ name: sku, sku }] : [])];
    return new Map(
      [...all, ...(chosen ? [chosen] : [])].map((product) => [destinationKey(product), product]),
    );
  });
</script>

<LocalThumbnail {photo} />
<p class="path">
  {photo.path}
  {#if outcome === 'identical'}
    <span class="badge">Already there</span>
  {:else if outcome === 'changed'}
    <span class="badge warning">Changed</span>
  {/if}
</p>
<div class="choice">
  <select
    class="input"
    aria-label="Product for {photo.path}"
    value={chosen ? destinationKey(chosen) : ''}
    onchange={({ currentTarget: { value } }) => attempt(() => preview.assign(photo, options.get(value)))}
  >
    <option value="">Skip</option>
    {#each options as [key, { id, name, sku }] (key)}
      <option value={key}>{id ? [sku, name].filter(Boolean).join(': ') : `New product ${sku}`}</option>
    {/each}
  </select>
  <button
    type="button"
    class="button icon"
    title="Find a product"
    aria-label="Find a product to put {photo.path} in"
    onclick={onsearch}
  >
    <Search size={17} />
  </button>
</div>

<style>
  .path {
    flex: 100 1 11rem;
  }

  .choice {
    display: flex;
    flex: 1 1 19rem;
    align-items: center;
    gap: 0.25rem;
    min-width: 0;
  }
</style>
