<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { MediaQuery } from 'svelte/reactivity';
  import Menu from '../../../../shared/ui/controls/Menu.svelte';
  import type { Listing } from './listing.svelte.ts';
  import { fileActions } from './menus.svelte.ts';

  let { listing }: { listing: Listing } = $props();

  const isWide = new MediaQuery('width >= 72rem');
  const prominent = $derived([
    ...['Move', 'Tag', 'Share', 'Delete', 'Restore', 'Delete for good'],
    ...(isWide.current ? ['Add to product', 'Download'] : []),
  ]);
  const actions = $derived(fileActions(listing, listing.selection));
  const others = $derived(actions.filter(({ label }) => !prominent.includes(label)));
  const count = $derived(listing.selection.length);

  function clear(): void {
    listing.select([]);
    listing.focus(listing.activeId);
  }

  async function selectAll(): Promise<void> {
    await listing.selectAll();
    listing.focus(listing.activeId);
  }
</script>

<section class="card row" aria-label="Selection">
  <div class="row">
    <button type="button" class="button icon" aria-label="Clear the selection" onclick={clear}>
      <X size={18} />
    </button>
    <strong role="status">{count.toLocaleString('en')} selected</strong>
    {#if count < listing.files.length}
      <button type="button" class="button all" onclick={selectAll}>Select all</button>
    {/if}
  </div>
  <div class="row actions">
    {#each actions.filter(({ label }) => prominent.includes(label)) as item (item.label)}
      <button type="button" class="button" class:danger={item.isDanger} onclick={() => item.run()}>
        {#if item.icon && isWide.current}
          <item.icon size={16} />
        {/if}
        {item.label}
      </button>
    {/each}
    {#if others.length > 0}
      <Menu label="More actions" items={others} />
    {/if}
  </div>
</section>

<style>
  section {
    position: fixed;
    z-index: 11;
    inset: auto 0.75rem 0.75rem calc(var(--side-bar) + 0.75rem);
    width: fit-content;
    margin-inline: auto;
    padding: 0.4rem 0.6rem;
    row-gap: 0;
    box-shadow: var(--shadow);
  }

  .actions {
    gap: 0;
  }

  .button:not(.icon) {
    padding-inline: 0.7rem;
    border-color: transparent;
  }

  .all {
    color: var(--accent);
  }
</style>
