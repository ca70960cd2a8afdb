<script lang="ts">
  import Images from '@lucide/svelte/icons/images';
  import Upload from '@lucide/svelte/icons/upload';
  import { tick } from 'svelte';
  import { call } from '../../../../shared/ui/api.ts';
  import LibraryPicker from '../../../../shared/ui/assets/LibraryPicker.svelte';
  import EmptyState from '../../../../shared/ui/EmptyState.svelte';
  import { attempt, change } from '../../../../shared/ui/feedback.svelte.ts';
  import { refresh } from '../../../../shared/ui/refresh.ts';
  import FilePicker from '../../../../shared/ui/upload/FilePicker.svelte';
  import PageDrop from '../../../../shared/ui/upload/PageDrop.svelte';
  import type { UploadTarget } from '../../../uploads/schemas.ts';
  import type { Product, ProductImage } from '../../schemas.ts';
  import GalleryItem from './GalleryItem.svelte';
  import { IMAGE_FILES, uploadImages } from './upload-images.ts';

  let { product, target }: { product: Product; target: UploadTarget } = $props();

  const natural = new Intl.Collator(undefined, { numeric: true });
  const path = $derived(`/api/products/${product.id}/images`);

  /** The order on screen while the server has not confirmed it. */
  let unsaved: ProductImage[] | undefined = $state.raw();
  let saving: Promise<void> = Promise.resolve();
  let draggedId: string | undefined = $state();
  let announcement = $state('');
  let isPicking = $state(false);
  const images = $derived(unsaved ?? product.images);

  function add(files: File[]): void {
    uploadImages(
      files.toSorted((a, b) => natural.compare(a.name, b.name)),
      target,
      product.id,
    );
  }

  async function addFromLibrary(assetIds: string[]): Promise<void> {
    for (const assetId of assetIds) await attempt(() => call('POST', path, { assetId }));
    await refresh();
  }

  async function move(id: string | undefined, to: number): Promise<void> {
    const image = images.find((candidate) => candidate.id === id);
    if (!image || to < 0 || to >= images.length || images[to] === image) return;
    const order = images.filter((other) => other !== image).toSpliced(to, 0, image);
    const focused = document.activeElement;
    unsaved = order;
    announcement = `${image.name} is now at position ${to + 1} of ${order.length}.`;
    // One save at a time, and only the latest, so that quick moves cannot overtake each other.
    saving = saving.then(async () => {
      if (unsaved !== order) return;
      await change(() => call('PUT', `${path}/order`, { ids: order.map((each) => each.id) }));
      if (unsaved === order) unsaved = undefined;
    });
    await tick();
    if (focused instanceof HTMLElement) focused.focus();
  }
</script>

<section class="stack" aria-label="Gallery">
  <div class="row">
    <h2 class="grow">Photos</h2>
    <button
      type="button"
      class="button"
      onclick={() => {
        isPicking = true;
      }}
    >
      From library
    </button>
    <FilePicker accept={IMAGE_FILES} onfiles={add}><Upload size={16} />Upload</FilePicker>
  </div>

  {#if images.length > 0}
    <ol class="plain-list tiles">
      {#each images as image, position (image.id)}
        <li
          class:dragged={draggedId === image.id}
          ondragover={(event) => draggedId && event.preventDefault()}
          ondrop={() => move(draggedId, position)}
        >
          <GalleryItem
            {image}
            {position}
            count={images.length}
            path="{path}/{image.id}"
            onmove={(to) => move(image.id, to)}
            ondrag={(isDragging) => {
              draggedId = isDragging ? image.id : undefined;
            }}
            onreplace={(files) => uploadImages(files, target, product.id, image.id)}
          />
        </li>
      {/each}
    </ol>
    <p class="small muted" id="reorder-help">
      Drag a photo to reorder, or focus it and use the arrow keys. The first is the cover.
    </p>
  {:else}
    <EmptyState icon={Images} title="No photos yet">
      <p class="muted">Drop images on this page, upload them, or choose from the library.</p>
    </EmptyState>
  {/if}
  <p class="visually-hidden" role="status">{announcement}</p>
</section>

<PageDrop {target} label="Drop to add to this product" onfiles={add} />

{#if isPicking}
  <LibraryPicker
    imagesOnly
    taken={images.map((image) => image.assetId)}
    onpick={addFromLibrary}
    onclose={() => {
      isPicking = false;
    }}
  />
{/if}

<style>
  ol {
    grid-template-columns: repeat(auto-fill, minmax(10rem, 1fr));
  }

  li {
    position: relative;
  }

  .dragged {
    opacity: 0.4;
  }
</style>
