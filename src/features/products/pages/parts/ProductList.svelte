<!-- @component The product table with its search, filter and bulk actions. -->
<script lang="ts">
  import { router } from '@inertiajs/svelte';
  import ShoppingBag from '@lucide/svelte/icons/shopping-bag';
  import { untrack } from 'svelte';
  import { SvelteSet } from 'svelte/reactivity';
  import type { Page } from '../../../../shared/api/page.ts';
  import { pluralise } from '../../../../shared/lib/text.ts';
  import EmptyState from '../../../../shared/ui/EmptyState.svelte';
  import Pager from '../../../../shared/ui/Pager.svelte';
  import type { ProductFilter, ProductQuery } from '../../schemas.ts';
  import BulkBar from './BulkBar.svelte';
  import type { ListedProduct } from './listed.ts';
  import ProductTable from './ProductTable.svelte';

  let { products, query }: { products: Page<ListedProduct> & { total: number }; query: ProductQuery } =
    $props();

  const TYPING_MS = 200;
  const FILTERS: Record<ProductFilter, string> = {
    draft: 'Drafts',
    published: 'Published',
    no_photos: 'No photos',
    small_photo: 'A photo is too small',
    no_alt: 'Alt text is missing',
  };

  const selected = new SvelteSet<string>();
  let typed = $state(untrack(() => query.q ?? ''));
  let filter: ProductFilter | '' = $state(untrack(() => query.filter ?? ''));
  let timer: ReturnType<typeof setTimeout> | undefined;

  $effect(() => () => clearTimeout(timer));

  function show({ sort, order }: ProductQuery): void {
    const fields = Object.entries({ q: typed, filter, sort, order }).filter(([, value]) => value);
    router.get('/products', Object.fromEntries(fields), { preserveState: true, replace: true });
  }

  /** Clears the selection, so that no action reaches products that are out of sight. */
  function search(event: Event): void {
    event.preventDefault();
    selected.clear();
    clearTimeout(timer);
    timer = setTimeout(() => show(query), TYPING_MS);
  }
</script>

<search>
  <form class="row" action="/products" onsubmit={search}>
    <input
      class="input"
      type="search"
      name="q"
      maxlength="400"
      placeholder="Search by name or SKU"
      aria-label="Search products"
      bind:value={typed}
      oninput={search}
    >
    <select class="input" aria-label="Show" bind:value={filter} onchange={search}>
      <option value="">All products</option>
      {#each Object.entries(FILTERS) as [value, label] (value)}
        <option {value}>{label}</option>
      {/each}
    </select>
    <p class="muted" role="status">{pluralise(products.total, 'product')}</p>
  </form>
</search>

{#if products.items.length > 0}
  <ProductTable products={products.items} {query} {selected} onsort={show} />
{:else}
  <EmptyState icon={ShoppingBag} title="No product matches">
    <p class="muted">Try fewer words, a part of the SKU, or another filter.</p>
  </EmptyState>
{/if}
<Pager nextCursor={products.nextCursor} />
{#if selected.size > 0}
  <BulkBar {selected} total={products.total} {query} />
{/if}

<style>
  input {
    flex: 0 1 24rem;
  }

  select {
    width: auto;
  }
</style>
