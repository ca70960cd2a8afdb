<script lang="ts">
  import { router } from '@inertiajs/svelte';
  import ExternalLink from '@lucide/svelte/icons/external-link';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import { attempt, change, confirm, toast } from '../../../shared/ui/feedback.svelte.ts';
  import { keepUrlsFresh, refresh } from '../../../shared/ui/refresh.ts';
  import type { UploadTarget } from '../../uploads/schemas.ts';
  import type { Product, ProductFields } from '../schemas.ts';
  import Gallery from './parts/Gallery.svelte';
  import ProductForm from './parts/ProductForm.svelte';

  let { product, target }: { product: Product; target: UploadTarget } = $props();

  const path = $derived(`/api/products/${product.id}`);

  keepUrlsFresh();

  async function save(fields: ProductFields): Promise<void> {
    await call('PATCH', path, fields);
    await refresh();
    toast('Saved.');
  }

  async function remove(): Promise<void> {
    const message = 'Photos that were uploaded for it are deleted too. Those from the library stay there.';
    if (!(await confirm({ title: 'Delete this product?', message, action: 'Delete' }))) return;
    await call('DELETE', path);
    router.visit('/products');
  }
</script>

<AppPage
  title={product.name}
  lead={product.published
    ? 'Published: anyone can see its page and photos.'
    : 'Draft: its page and photos are private.'}
>
  {#snippet actions()}
    <div class="row">
      {#if product.published}
        <a class="button" href={product.url} target="_blank" rel="noopener"
          ><ExternalLink size={16} />View page</a
        >
      {/if}
      <button
        type="button"
        class="button"
        class:primary={!product.published}
        onclick={() => change(() => call('PATCH', path, { published: !product.published }))}
      >
        {product.published ? 'Unpublish' : 'Publish'}
      </button>
    </div>
  {/snippet}

  <div class="layout">
    <Gallery {product} {target} />
    <section class="stack" aria-label="Details">
      <div class="card"><ProductForm {product} action="Save" {save} /></div>
      <div class="row end">
        <button type="button" class="button danger" onclick={() => attempt(remove)}>Delete product</button>
      </div>
    </section>
  </div>
</AppPage>

<style>
  .layout {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 2rem;
  }

  @media (width > 56rem) {
    .layout {
      grid-template-columns: minmax(0, 1fr) 22rem;
    }
  }
</style>
