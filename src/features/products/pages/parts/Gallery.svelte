<script lang="ts">
  import { router } from '@inertiajs/svelte';
  import Images from '@lucide/svelte/icons/images';
  import Upload from '@lucide/svelte/icons/upload';
  import { tick } from 'svelte';
  import { pluralise } from '../../../../shared/lib/text.ts';
  import { call } from '../../../../shared/ui/api.ts';
  import LibraryPicker from '../../../../shared/ui/assets/LibraryPicker.svelte';
  import EmptyState from '../../../../shared/ui/EmptyState.svelte';
  import { attempt, change, toast } from '../../../../shared/ui/feedback.svelte.ts';
  import { refresh } from '../../../../shared/ui/refresh.ts';
  import FilePicker from '../../../../shared/ui/upload/FilePicker.svelte';
  import PageDrop from '../../../../shared/ui/upload/PageDrop.svelte';
  import type { UploadTarget } from '../../../uploads/schemas.ts';
  import type { Product, ProductImage } from '../../schemas.ts';
  import GalleryItem from './GalleryItem.svelte';
  import { hashPossibleCopies, planGallery } from './import/compare.ts';
  import { toPhoto } from './import/photo.ts';
  import { fetchOriginals } from './import/requests.ts';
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

  function add(files: File[]): Promise<void> {
    return attempt(async () => {
      const photos = files
        .toSorted((a, b) => natural.compare(a.name, b.name))
        .map((file) => ({ ...toPhoto(file), file }));
      const originals = await fetchOriginals([product.id]);
      await hashPossibleCopies(photos, originals);
      const fresh = planGallery(photos, originals).filter(({ state }) => state !== 'identical');
      const skipped = files.length - fresh.length;
      if (skipped > 0) toast(`Skipped ${pluralise(skipped, 'photo')} that this product already has.`);
      uploadImages(
        fresh.map(({ photo }) => photo.file),
        target,
        product.id,
      );
    });
  }

  /** Takes a removed photo out of the trash, if it went there, and puts it back in its place. */
  async function putBack({ assetId, alt }: ProductImage, position: number): Promise<void> {
    await call('POST', `/api/assets/${assetId}/restore`);
    const { id } = await call<ProductImage>('POST', path, { assetId, alt });
    const others = images.filter((other) => other.assetId !== assetId).map((other) => other.id);
    await call('PUT', `${path}/order`, { ids: others.toSpliced(position, 0, id) });
  }

  function remove(image: ProductImage, position: number): Promise<void> {
    return change(async () => {
      await call('DELETE', `${path}/${image.id}`);
      toast(`Removed ${image.name}.`, 'good', () => change(() => putBack(image, position)));
    });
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
            isPublished={product.published}
            onopen={() =>
              router.push({
                url: `/products/${product.id}?photo=${image.assetId}`,
                preserveState: true,
                preserveScroll: true,
              })}
            onremove={() => remove(image, position)}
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
      Click a photo to view or edit it. Drag it to reorder, or focus it and use the arrow keys. The first is
      the cover.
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
