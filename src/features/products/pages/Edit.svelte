<script lang="ts">
  import { Link, router } from '@inertiajs/svelte';
  import ExternalLink from '@lucide/svelte/icons/external-link';
  import { onMount } from 'svelte';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import { attempt, confirm, toast } from '../../../shared/ui/feedback.svelte.ts';
  import { keepUrlsFresh, refresh, refreshSoon } from '../../../shared/ui/refresh.ts';
  import type { Asset } from '../../assets/schemas.ts';
  import type { UploadTarget } from '../../uploads/schemas.ts';
  import type { Product, ProductFields } from '../schemas.ts';
  import Gallery from './parts/Gallery.svelte';
  import PhotoViewer from './parts/PhotoViewer.svelte';
  import ProductForm from './parts/ProductForm.svelte';

  let { product, assets, target }: { product: Product; assets: Asset[]; target: UploadTarget } = $props();

  const path = $derived(`/api/products/${product.id}`);

  let edits: Partial<ProductFields> = $state.raw({});
  const hasEdits = $derived(Object.keys(edits).length > 0);

  keepUrlsFresh();

  /** Saves what has been typed, together with `more`. What is typed meanwhile stays unsaved. */
  async function save(more?: Partial<ProductFields>): Promise<void> {
    const sent = edits;
    await call('PATCH', `${path}?distinctSku=true`, { ...sent, ...more });
    await refresh();
    if (edits === sent) edits = {};
    if (!more) toast('Saved.');
  }

  // Following a link saves first. If that fails, the page stays, with the reason.
  onMount(() =>
    router.on('before', ({ detail: { visit } }) => {
      if (!hasEdits || visit.prefetch || visit.url.pathname === location.pathname) return true;
      attempt(async () => {
        await save();
        router.visit(visit.url, { method: visit.method, data: visit.data });
      });
      return false;
    }),
  );

  /** Back and Forward cannot be held up, and restore a page as it was, so it is then fetched again. */
  function saveOnHistoryChange(): void {
    const request = hasEdits ? call('PATCH', `${path}?distinctSku=true`, edits) : undefined;
    attempt(async () => request).then(refreshSoon);
  }

  async function remove(): Promise<void> {
    const message = 'Photos that were uploaded for it go to the trash. Those from the library stay there.';
    if (!(await confirm({ title: 'Delete this product?', message, action: 'Delete' }))) return;
    await call('DELETE', path);
    edits = {};
    router.visit('/products');
  }
</script>

<svelte:window
  onbeforeunload={(event) => hasEdits && event.preventDefault()}
  onpopstate={saveOnHistoryChange}
/>

<AppPage
  title={product.name}
  lead={product.published
    ? 'Published: anyone can see its page and photos.'
    : 'Draft: its page and photos are private.'}
>
  {#snippet above()}
    <p><Link href="/products">All products</Link></p>
  {/snippet}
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
        onclick={() => attempt(() => save({ published: !product.published }))}
      >
        {product.published ? 'Unpublish' : 'Publish'}
      </button>
    </div>
  {/snippet}

  <div class="layout">
    <Gallery {product} {target} />
    <section class="stack" aria-label="Details">
      <div class="card"><ProductForm {product} bind:edits action="Save" save={() => save()} /></div>
      <div class="row end">
        <button type="button" class="button danger" onclick={() => attempt(remove)}>Delete product</button>
      </div>
    </section>
  </div>
</AppPage>

<PhotoViewer {product} {assets} />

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
