<script lang="ts">
  import LayoutGrid from '@lucide/svelte/icons/layout-grid';
  import List from '@lucide/svelte/icons/list';
  import SlidersHorizontal from '@lucide/svelte/icons/sliders-horizontal';
  import { untrack } from 'svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import { show, type View } from './view.ts';

  let { query, owners, buckets }: { query: View; buckets: string[]; owners: { id: string; name: string }[] } =
    $props();

  const TYPING_MS = 200;
  const SORTS = {
    '': 'Newest first',
    date: 'Oldest first',
    name: 'Name, A to Z',
    '-name': 'Name, Z to A',
    '-size': 'Largest first',
    size: 'Smallest first',
  };
  const TYPES = {
    '': 'Any',
    image: 'Images',
    video: 'Video',
    audio: 'Audio',
    pdf: 'PDF',
    document: 'Documents',
    archive: 'Archives',
  };

  let typed = $state(untrack(() => query.q ?? ''));
  let isOpen = $state(untrack(() => ['type', 'tag', 'from', 'to', 'owner'].some((name) => query[name])));
  let timer: ReturnType<typeof setTimeout> | undefined;
  const isList = $derived(query.view === 'list');

  $effect(() => () => clearTimeout(timer));

  function search(): void {
    clearTimeout(timer);
    timer = setTimeout(() => show({ q: typed }, true), TYPING_MS);
  }

  function apply({
    currentTarget: { name, value },
  }: {
    currentTarget: { name: string; value: string };
  }): void {
    // A year that is still being typed is no date yet.
    if (!(['from', 'to'].includes(name) && value.startsWith('0'))) show({ [name]: value });
  }
</script>

{#snippet options(choices: Record<string, string>)}
  {#each Object.entries(choices) as [value, text] (value)}
    <option {value}>{text}</option>
  {/each}
{/snippet}

<search class="stack">
  <div class="row">
    {#if buckets.length > 1}
      <select
        class="input sort"
        aria-label="Bucket"
        value={query.bucket ?? 'default'}
        onchange={({ currentTarget }) => show({ bucket: currentTarget.value, path: undefined })}
      >
        {#each buckets as name (name)}
          <option>{name}</option>
        {/each}
      </select>
    {/if}
    <input
      class="input words"
      type="search"
      maxlength="400"
      placeholder="Search names, titles and tags"
      aria-label="Search files"
      bind:value={typed}
      oninput={search}
    >
    <select class="input sort" name="sort" aria-label="Sort" value={query.sort ?? ''} onchange={apply}>
      {@render options(SORTS)}
    </select>
    <button
      type="button"
      class="button"
      aria-expanded={isOpen}
      onclick={() => {
        isOpen = !isOpen;
      }}
    >
      <SlidersHorizontal size={16} />Filter
    </button>
    <button
      type="button"
      class="button icon"
      aria-label="Show as {isList ? 'grid' : 'list'}"
      title="Show as {isList ? 'grid' : 'list'}"
      onclick={() => show({ view: isList ? undefined : 'list' })}
    >
      {#if isList}
        <LayoutGrid size={18} />
      {:else}
        <List size={18} />
      {/if}
    </button>
  </div>
  {#if isOpen}
    <div class="filters small">
      <label class="field"
        ><span>Type</span
        ><select class="input" name="type" value={query.type ?? ''} onchange={apply}>
          {@render options(TYPES)}
        </select></label
      >
      <Field label="Tag" name="tag" value={query.tag ?? ''} onchange={apply} />
      <Field label="From" name="from" type="date" value={query.from ?? ''} onchange={apply} />
      <Field label="To" name="to" type="date" value={query.to ?? ''} onchange={apply} />
      {#if owners.length > 1}
        <label class="field">
          <span>Owner</span>
          <select class="input" name="owner" value={query.owner ?? ''} onchange={apply}>
            {@render options({
              '': 'Anyone',
              ...Object.fromEntries(owners.map(({ id, name }) => [id, name])),
            })}
          </select>
        </label>
      {/if}
    </div>
  {/if}
</search>

<style>
  .words {
    flex: 1 1 16rem;
    width: auto;
  }

  .sort {
    width: auto;
  }

  .filters {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(10rem, 1fr));
    gap: 0.6rem;
  }
</style>
