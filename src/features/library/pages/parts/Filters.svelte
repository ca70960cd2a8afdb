<script lang="ts">
  import ArrowUpDown from '@lucide/svelte/icons/arrow-up-down';
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import LayoutGrid from '@lucide/svelte/icons/layout-grid';
  import List from '@lucide/svelte/icons/list';
  import Menu from '../../../../shared/ui/controls/Menu.svelte';
  import type { MenuItem } from '../../../../shared/ui/controls/menu.ts';
  import Popover from '../../../../shared/ui/controls/Popover.svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import type { LibraryProps } from '../../page-props.ts';
  import type { Listing } from './listing.svelte.ts';
  import { formatCount } from './summaries.ts';
  import TagFilter from './TagFilter.svelte';
  import { show, showAs } from './view.ts';

  let { library, listing }: { library: LibraryProps; listing: Listing } = $props();

  const SORTS = new Map([
    ['', 'Newest first'],
    ['date', 'Oldest first'],
    ['name', 'Name, A to Z'],
    ['-name', 'Name, Z to A'],
    ['-size', 'Largest first'],
    ['size', 'Smallest first'],
  ]);
  const TYPES = new Map([
    ['', 'Any type'],
    ['image', 'Pictures'],
    ['video', 'Videos'],
    ['audio', 'Audio'],
    ['pdf', 'PDF'],
    ['document', 'Documents'],
    ['archive', 'Archives'],
  ]);
  const NO_FILTERS = { q: '', type: '', tag: '', from: '', to: '', owner: '' };

  const { query, owners, isList, isFiltered } = $derived(library);
  const people = $derived(new Map([['', 'Anyone'], ...owners.map(({ id, name }) => [id, name] as const)]));
  const dates = $derived(
    [query.from && `From ${query.from}`, query.to && `${query.from ? 'to' : 'Until'} ${query.to}`]
      .filter(Boolean)
      .join(' '),
  );

  function listChoices(name: string, choices: Map<string, string>): MenuItem[] {
    return [...choices].map(([value, label]) => ({
      label,
      isChecked: value === (query[name] ?? ''),
      run: () => show({ [name]: value }),
    }));
  }

  function chipClass(value: string | undefined): string {
    return value ? 'button chip set' : 'button chip';
  }

  function setDate({ currentTarget: { name, value } }: { currentTarget: HTMLInputElement }): void {
    // A year that is still being typed is no date yet.
    if (/^([1-9]\d{3}-|$)/.test(value)) show({ [name]: value }, true);
  }
</script>

{#snippet choice(name: string, label: string, choices: Map<string, string>)}
  {@const value = query[name]}
  <Menu {label} class={chipClass(value)} items={listChoices(name, choices)}>
    {value ? `${label}: ${choices.get(value) ?? value}` : label}<ChevronDown size={15} />
  </Menu>
{/snippet}

<div class="filters">
  <div class="chips">
    {@render choice('type', 'Type', TYPES)}
    <Popover label={query.tag ? `Tag: ${query.tag}` : 'Tags'} class={chipClass(query.tag)}>
      {#snippet children(close)}
        <TagFilter
          onchoose={(tag) => {
            close();
            show({ tag });
          }}
        />
      {/snippet}
    </Popover>
    <Popover label={dates || 'Date'} class={chipClass(dates)}>
      <Field label="From" name="from" type="date" value={query.from ?? ''} onchange={setDate} />
      <Field label="To" name="to" type="date" value={query.to ?? ''} onchange={setDate} />
    </Popover>
    {#if owners.length > 1}
      {@render choice('owner', 'Owner', people)}
    {/if}
    {#if isFiltered}
      <button type="button" class="button chip" onclick={() => show(NO_FILTERS)}>Clear filters</button>
    {/if}
  </div>
  <span class="small muted count" aria-live="polite">
    {listing.hasMore ? 'Over ' : ''}{formatCount(listing.files.length, 'file')}
  </span>
  <Menu label="Sort" class="button icon" items={listChoices('sort', SORTS)}>
    <ArrowUpDown size={18} /><span class="visually-hidden">Sort</span>
  </Menu>
  <button
    type="button"
    class="button icon"
    aria-label="Show as {isList ? 'grid' : 'list'}"
    title="Show as {isList ? 'grid' : 'list'}"
    onclick={() => showAs(isList ? 'grid' : 'list')}
  >
    {#if isList}
      <LayoutGrid size={18} />
    {:else}
      <List size={18} />
    {/if}
  </button>
</div>

<style>
  .filters {
    position: relative;
    display: flex;
    align-items: center;
    gap: 0.25rem;
  }

  .chips {
    display: flex;
    flex: 1;
    gap: 0.4rem;
    margin: -0.25rem;
    padding: 0.25rem;
    overflow-x: auto;
    scrollbar-width: none;
  }

  .chips :global(.chip) {
    gap: 0.2rem;
    min-height: 2rem;
    padding-inline: 0.7rem;
    border-radius: 1rem;
    font-size: var(--small);
  }

  .chips :global(.set) {
    border-color: transparent;
    background: var(--accent-soft);
    color: var(--accent);
  }

  .count {
    margin-inline: 0.5rem;
    white-space: nowrap;
  }

  @media (width < 40rem) {
    .count {
      display: none;
    }
  }
</style>
