<script lang="ts">
  import { Link, router } from '@inertiajs/svelte';
  import Download from '@lucide/svelte/icons/download';
  import ImageUp from '@lucide/svelte/icons/image-up';
  import Plus from '@lucide/svelte/icons/plus';
  import Sheet from '@lucide/svelte/icons/sheet';
  import type { Page } from '../../../shared/api/page.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import Dialog from '../../../shared/ui/Dialog.svelte';
  import ExportDialog from '../../../shared/ui/products/ExportDialog.svelte';
  import { keepUrlsFresh } from '../../../shared/ui/refresh.ts';
  import FilePicker from '../../../shared/ui/upload/FilePicker.svelte';
  import PageDrop from '../../../shared/ui/upload/PageDrop.svelte';
  import type { UploadTarget } from '../../uploads/schemas.ts';
  import type { Product, ProductFields, ProductQuery } from '../schemas.ts';
  import FirstSteps from './parts/FirstSteps.svelte';
  import { photoImport, previewFiles } from './parts/import/current.svelte.ts';
  import ImportPreview from './parts/import/ImportPreview.svelte';
  import ImportProgress from './parts/import/ImportProgress.svelte';
  import type { ListedProduct } from './parts/listed.ts';
  import ProductForm from './parts/ProductForm.svelte';
  import ProductList from './parts/ProductList.svelte';
  import { IMAGE_FILES } from './parts/upload-images.ts';

  interface Props {
    products: Page<ListedProduct> & { total: number };
    query: ProductQuery;
    target: UploadTarget;
  }

  let { products, query, target }: Props = $props();

  let dialog: 'create' | 'photos' | 'export' | undefined = $state();
  let edits: Partial<ProductFields> = $state.raw({});
  const { preview, run } = $derived(photoImport);

  keepUrlsFresh();

  async function create(): Promise<void> {
    router.visit(`/products/${(await call<Product>('POST', '/api/products?distinctSku=true', edits)).id}`);
  }

  function importPhotos(files: File[]): void {
    dialog = undefined;
    previewFiles(files);
  }
</script>

<AppPage title={preview ? 'Add photos' : 'Products'}>
  {#snippet actions()}
    {#if !preview}
      <div class="row">
        <Link class="button" href="/products/import"><Sheet size={17} />Import a sheet</Link>
        <button type="button" class="button" onclick={() => (dialog = 'export')}>
          <Download size={17} />Export
        </button>
        <button type="button" class="button" onclick={() => (dialog = 'photos')}>
          <ImageUp size={17} />Add photos
        </button>
        <button type="button" class="button primary" onclick={() => (dialog = 'create')}>
          <Plus size={17} />New product
        </button>
      </div>
    {/if}
  {/snippet}

  {#if preview && run}
    <ImportProgress {preview} {run} />
  {:else if preview}
    {#key preview}
      <ImportPreview {preview} />
    {/key}
  {:else if products.total > 0 || query.q || query.sku || query.filter}
    <ProductList {products} {query} />
  {:else}
    <FirstSteps />
  {/if}
</AppPage>

<PageDrop {target} label="Drop to match photos to products" onfiles={importPhotos} />

{#if dialog === 'create'}
  <Dialog title="New product" onclose={() => (dialog = undefined)}>
    <ProductForm bind:edits action="Create product" save={create} />
  </Dialog>
{:else if dialog === 'export'}
  <ExportDialog onclose={() => (dialog = undefined)} />
{:else if dialog === 'photos'}
  <Dialog title="Add photos" onclose={() => (dialog = undefined)}>
    <p>
      A photo finds its product by the SKU in its name or its folder's name, such as AB-100-front.jpg or
      AB-100/1.jpg. You see the matches before anything is uploaded.
    </p>
    <p class="muted">You can also drop a ZIP, a folder or photos anywhere on this page.</p>
    <div class="row end">
      <FilePicker webkitdirectory onfiles={importPhotos}>Choose a folder</FilePicker>
      <FilePicker class="button primary" accept=".zip,{IMAGE_FILES}" onfiles={importPhotos}>
        Choose a ZIP or photos
      </FilePicker>
    </div>
  </Dialog>
{/if}
