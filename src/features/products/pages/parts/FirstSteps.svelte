<!-- @component Leads a newcomer through the job, in place of the empty list. -->
<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import ShoppingBag from '@lucide/svelte/icons/shopping-bag';
  import EmptyState from '../../../../shared/ui/EmptyState.svelte';
</script>

<EmptyState icon={ShoppingBag} title="No products yet">
  <p class="muted">Three steps lead from a spreadsheet to image URLs for your web shop.</p>
  <ol class="plain-list">
    <li class="card">
      <h3>1. Import a sheet</h3>
      <p class="muted">Bring your names and SKUs from Excel, a CSV file, Shopify or WooCommerce.</p>
      <Link class="button primary" href="/products/import">Start with a sheet</Link>
    </li>
    <li class="card">
      <h3>2. Add photos</h3>
      <p class="muted">
        Drop a ZIP or a folder on this page. A photo finds its product by the SKU in its name, as in
        AB-100-front.jpg, or in its folder's name.
      </p>
    </li>
    <li class="card">
      <h3>3. Export the URLs</h3>
      <p class="muted">Publish the products, and export a sheet with the URL of every photo.</p>
    </li>
  </ol>
</EmptyState>

<style>
  ol {
    display: grid;
    gap: 1rem;
    max-width: 56rem;
    margin-top: 0.75rem;
  }

  @media (width >= 64rem) {
    ol {
      grid-template-columns: repeat(3, 1fr);
    }
  }

  li {
    display: grid;
    place-content: start;
    justify-items: start;
    gap: 0.6rem;
    text-align: left;
  }
</style>
