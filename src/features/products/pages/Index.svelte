<script lang="ts">
  import { Link, router } from '@inertiajs/svelte';
  import FolderUp from '@lucide/svelte/icons/folder-up';
  import Plus from '@lucide/svelte/icons/plus';
  import ShoppingBag from '@lucide/svelte/icons/shopping-bag';
  import { untrack } from 'svelte';
  import type { Page } from '../../../shared/api/page.ts';
  import { pluralise } from '../../../shared/lib/text.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import Thumbnail from '../../../shared/ui/assets/Thumbnail.svelte';
  import Dialog from '../../../shared/ui/Dialog.svelte';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import Pager from '../../../shared/ui/Pager.svelte';
  import { keepUrlsFresh } from '../../../shared/ui/refresh.ts';
  import FilePicker from '../../../shared/ui/upload/FilePicker.svelte';
  import PageDrop from '../../../shared/ui/upload/PageDrop.svelte';
  import type { UploadTarget } from '../../uploads/schemas.ts';
  import type { Product, ProductFields, ProductImage } from '../schemas.ts';
  import PhotoImport from './parts/PhotoImport.svelte';
  import ProductForm from './parts/ProductForm.svelte';

  type Listed = Omit<Product, 'images' | 'description'> & { cover?: ProductImage; imageCount: number };

  let { products, q, target }: { products: Page<Listed>; q: string; target: UploadTarget } = $props();

  const TYPING_MS = 200;

  let typed = $state(untrack(() => q));
  let timer: ReturnType<typeof setTimeout> | undefined;
  let isCreating = $state(false);
  let photos: File[] | undefined = $state.raw();

  keepUrlsFresh();
  $effect(() => () => clearTimeout(timer));

  function search(event: Event): void {
    event.preventDefault();
    clearTimeout(timer);
    timer = setTimeout(
      () => router.get('/products', typed ? { q: typed } : {}, { preserveState: true, replace: true }),
      TYPING_MS,
    );
  }

  async function create(fields: ProductFields): Promise<void> {
    router.visit(`/products/${(await call<Product>('POST', '/api/products', fields)).id}`);
  }

  function preview(files: File[] | undefined): void {
    photos = files;
  }
</script>

<AppPage title="Products" lead="Drop a folder of photos named by SKU to fill many galleries at once.">
  {#snippet actions()}
    <div class="row">
      <FilePicker webkitdirectory onfiles={preview}><FolderUp size={17} />Import photos</FilePicker>
      <button
        type="button"
        class="button primary"
        onclick={() => {
          isCreating = true;
        }}
      >
        <Plus size={17} />New product
      </button>
    </div>
  {/snippet}

  <search>
    <form action="/products" onsubmit={search}>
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
    </form>
  </search>

  {#if products.items.length > 0}
    <ul class="plain-list tiles" aria-label="Products">
      {#each products.items as product (product.id)}
        <li>
          <Link href="/products/{product.id}">
            <Thumbnail file={product.cover} />
            <strong class="truncate">{product.name}</strong>
            <span class="small muted truncate"
              >{[product.sku, pluralise(product.imageCount, 'image')].filter(Boolean).join(' · ')}</span
            >
            <span
              ><span class="badge" class:good={product.published}
                >{product.published ? 'Published' : 'Draft'}</span
              ></span
            >
          </Link>
        </li>
      {/each}
    </ul>
  {:else}
    <EmptyState icon={ShoppingBag} title={q ? 'No product matches' : 'No products yet'}>
      <p class="muted">
        {q ? 'Try fewer words, or a part of the SKU.' : 'Choose New product, then give it photos.'}
      </p>
    </EmptyState>
  {/if}
  <Pager nextCursor={products.nextCursor} />
</AppPage>

<PageDrop {target} label="Drop to match photos to products" onfiles={preview} />

{#if isCreating}
  <Dialog
    title="New product"
    onclose={() => {
      isCreating = false;
    }}
  >
    <ProductForm action="Create product" save={create} />
  </Dialog>
{/if}

{#if photos}
  {#key photos}
    <PhotoImport files={photos} {target} onclose={() => preview(undefined)} />
  {/key}
{/if}

<style>
  search {
    max-width: 26rem;
  }

  li :global(a) {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    border-radius: var(--radius);
    color: inherit;
    text-decoration: none;
  }

  strong {
    margin-top: 0.45rem;
    font-weight: 550;
  }
</style>
