<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import ArrowUp from '@lucide/svelte/icons/arrow-up';
  import type { SvelteSet } from 'svelte/reactivity';
  import Thumbnail from '../../../../shared/ui/assets/Thumbnail.svelte';
  import Time from '../../../../shared/ui/Time.svelte';
  import type { ProductQuery, ProductSort } from '../../schemas.ts';
  import type { ListedProduct } from './listed.ts';

  interface Props {
    products: ListedProduct[];
    query: ProductQuery;
    selected: SvelteSet<string>;
    onsort(sorting: Pick<ProductQuery, 'sort' | 'order'>): void;
  }

  let { products, query, selected, onsort }: Props = $props();

  const isAscending = $derived(query.order ? query.order === 'asc' : query.sort !== 'updated');
  const count = $derived(products.filter(({ id }) => selected.has(id)).length);

  function select(rows: ListedProduct[], isSelected: boolean): void {
    for (const { id } of rows) selected[isSelected ? 'add' : 'delete'](id);
  }
</script>

{#snippet sortable(label: string, sort: ProductSort, isWide: boolean)}
  {@const isCurrent = query.sort === sort}
  <th class:wide={isWide} aria-sort={isCurrent ? (isAscending ? 'ascending' : 'descending') : undefined}>
    <button
      type="button"
      onclick={() => onsort({ sort, order: isCurrent ? (isAscending ? 'desc' : 'asc') : undefined })}
    >
      {label}
      {#if isCurrent && isAscending}
        <ArrowUp size={14} />
      {:else if isCurrent}
        <ArrowDown size={14} />
      {/if}
    </button>
  </th>
{/snippet}

<table aria-label="Products">
  <thead>
    <tr>
      <th class="select">
        <div class="check">
          <input
            type="checkbox"
            aria-label="Select all on this page"
            checked={count === products.length}
            indeterminate={count > 0 && count < products.length}
            onchange={({ currentTarget }) => select(products, currentTarget.checked)}
          >
        </div>
      </th>
      {@render sortable('Product', 'name', false)}
      {@render sortable('SKU', 'sku', true)}
      <th class="wide">Photos</th>
      <th class="status">Status</th>
      {@render sortable('Changed', 'updated', true)}
    </tr>
  </thead>
  <tbody>
    {#each products as product (product.id)}
      <tr class:selected={selected.has(product.id)}>
        <td>
          <div class="check">
            <input
              type="checkbox"
              aria-label="Select {product.name}"
              checked={selected.has(product.id)}
              onchange={({ currentTarget }) => select([product], currentTarget.checked)}
            >
          </div>
        </td>
        <td>
          <Link href="/products/{product.id}">
            <Thumbnail file={product.cover} size={40} />
            <span class="grow truncate">
              {product.name}
              <span class="narrow small muted truncate">{product.sku}</span>
            </span>
          </Link>
        </td>
        <td class="wide truncate">{product.sku}</td>
        <td class="wide">
          {#if product.imageCount === 0}
            <span class="badge warning">None</span>
          {:else}
            {product.imageCount}
            {#if product.missingAltCount > 0}
              <span class="small muted">· {product.missingAltCount} without alt text</span>
            {/if}
          {/if}
        </td>
        <td>
          <span class="badge" class:good={product.published}
            >{product.published ? 'Published' : 'Draft'}</span
          >
        </td>
        <td class="wide muted"><Time value={product.updatedAt} /></td>
      </tr>
    {/each}
  </tbody>
</table>

<style>
  table {
    width: 100%;
    border-collapse: collapse;
    table-layout: fixed;
  }

  th,
  td {
    padding: 0.375rem 0.5rem;
    border-bottom: 1px solid var(--line);
    text-align: left;
  }

  th {
    color: var(--muted);
    font-weight: 550;
  }

  th button {
    display: flex;
    align-items: center;
    gap: 0.25rem;
    min-height: 1.75rem;
    padding: 0;
    border: 0;
    background: none;
    cursor: pointer;
  }

  .select {
    width: 2.25rem;
  }

  .status {
    width: 6rem;
  }

  .selected {
    background: var(--accent-soft);
  }

  td :global(a) {
    display: flex;
    align-items: center;
    gap: 0.75rem;
    color: inherit;
    font-weight: 550;
    text-decoration: none;
  }

  .wide {
    display: none;
    width: 19%;
  }

  .narrow {
    display: block;
    font-weight: 400;
  }

  @media (width >= 64rem) {
    .wide {
      display: table-cell;
    }

    .narrow {
      display: none;
    }
  }
</style>
