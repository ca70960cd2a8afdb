<!-- @component A titled list that shows a few of its thousands of rows at a time. -->
<script lang="ts" generics="Item">
  import type { Snippet } from 'svelte';

  interface Props {
    title: string;
    tone?: 'good' | 'warning' | 'error';
    items: Item[];
    row: Snippet<[Item]>;
    /** Shown under the title. */
    children?: Snippet;
  }

  let { title, tone, items, row, children }: Props = $props();

  const PAGE_SIZE = 20;
  let wanted = $state(0);
  const start = $derived(wanted < items.length ? wanted : 0);
  const end = $derived(Math.min(start + PAGE_SIZE, items.length));
</script>

{#if items.length > 0}
  <section class="stack" aria-label={title}>
    <div class="row">
      <h2 class="grow">{title} <span class="badge {tone ?? ''}">{items.length}</span></h2>
      {#if items.length > PAGE_SIZE}
        <span class="small muted" role="status">{start + 1}–{end}</span>
        <button
          type="button"
          class="button"
          disabled={start === 0}
          onclick={() => (wanted = start - PAGE_SIZE)}
        >
          Previous
        </button>
        <button type="button" class="button" disabled={end === items.length} onclick={() => (wanted = end)}>
          Next
        </button>
      {/if}
    </div>
    {@render children?.()}
    <ul class="plain-list card rows">
      {#each items.slice(start, end) as item (item)}
        <li>{@render row(item)}</li>
      {/each}
    </ul>
  </section>
{/if}

<style>
  section {
    gap: 0.5rem;
  }

  li {
    flex-wrap: wrap;
    gap: 0.4rem 0.75rem;
    padding: 0.5rem 0.75rem;
    overflow-wrap: anywhere;
  }
</style>
