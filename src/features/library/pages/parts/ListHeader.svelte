<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import { show } from './view.ts';
  import './columns.css';

  let { sort = '-date' }: { sort?: string } = $props();

  const COLUMNS = {
    name: 'Name',
    type: 'Type',
    dimensions: 'Dimensions',
    tags: 'Tags',
    size: 'Size',
    date: 'Added',
  };
</script>

<div class="file-columns">
  {#each Object.entries(COLUMNS) as [column, label] (column)}
    {@const direction = sort === column ? ', ascending' : sort === `-${column}` ? ', descending' : ''}
    <span>
      <button
        type="button"
        class="small"
        class:muted={!direction}
        aria-label="Sort by {label}{direction}"
        onclick={() => show({ sort: sort === column ? `-${column}` : column }, true)}
      >
        {label}
        {#if sort === column}
          <ArrowUp size={14} />
        {:else if direction}
          <ArrowDown size={14} />
        {/if}
      </button>
    </span>
  {/each}
</div>

<style>
  div {
    border-bottom: 1px solid var(--line);
  }

  button {
    display: flex;
    align-items: center;
    gap: 0.25rem;
    min-width: 2rem;
    min-height: 2rem;
    padding: 0;
    border: 0;
    background: none;
    font-weight: 600;
    cursor: pointer;
  }
</style>
