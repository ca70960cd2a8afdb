<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import Replace from '@lucide/svelte/icons/image-up';
  import LinkIcon from '@lucide/svelte/icons/link';
  import Star from '@lucide/svelte/icons/star';
  import Trash from '@lucide/svelte/icons/trash-2';
  import { call } from '../../../../shared/ui/api.ts';
  import Thumbnail from '../../../../shared/ui/assets/Thumbnail.svelte';
  import CopyField from '../../../../shared/ui/CopyField.svelte';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import { change } from '../../../../shared/ui/feedback.svelte.ts';
  import FilePicker from '../../../../shared/ui/upload/FilePicker.svelte';
  import type { ProductImage } from '../../schemas.ts';
  import { IMAGE_FILES } from './upload-images.ts';

  interface Props {
    image: ProductImage;
    position: number;
    count: number;
    path: string;
    isPublished: boolean;
    onopen(): void;
    onremove(): void;
    onmove(to: number): void;
    ondrag(isDragging: boolean): void;
    onreplace(files: File[]): void;
  }

  let { image, position, count, path, isPublished, onopen, onremove, onmove, ondrag, onreplace }: Props =
    $props();

  // A string, so that a refresh which brings the same text leaves what is being typed alone.
  const alt = $derived(image.alt);

  let showsUrl = $state(false);

  function step(event: KeyboardEvent): void {
    if (event.key === 'Enter' || event.key === ' ') {
      event.preventDefault();
      onopen();
    }
    const to = {
      ArrowLeft: position - 1,
      ArrowUp: position - 1,
      ArrowRight: position + 1,
      ArrowDown: position + 1,
      Home: 0,
      End: count - 1,
    }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    onmove(to);
  }
</script>

<!-- biome-ignore lint/a11y/useSemanticElements: Firefox does not drag a button -->
<div
  class="handle"
  role="button"
  tabindex="0"
  draggable="true"
  aria-label="Open {image.name}"
  aria-describedby="reorder-help"
  ondragstart={() => ondrag(true)}
  ondragend={() => ondrag(false)}
  onclick={onopen}
  onkeydown={step}
>
  <Thumbnail file={image} />
</div>
{#if position === 0}
  <span class="badge good">Cover</span>
{/if}
<div class="tools">
  <button
    type="button"
    class="button icon"
    title="Move earlier"
    aria-label="Move {image.name} earlier"
    disabled={position === 0}
    onclick={() => onmove(position - 1)}
  >
    <ArrowLeft size={16} />
  </button>
  <button
    type="button"
    class="button icon"
    title="Move later"
    aria-label="Move {image.name} later"
    disabled={position === count - 1}
    onclick={() => onmove(position + 1)}
  >
    <ArrowRight size={16} />
  </button>
  <button
    type="button"
    class="button icon"
    title="Make cover"
    aria-label="Make {image.name} the cover"
    disabled={position === 0}
    onclick={() => onmove(0)}
  >
    <Star size={16} />
  </button>
  <button
    type="button"
    class="button icon"
    title="Copy URL"
    aria-label="Copy the URL of {image.name}"
    onclick={() => (showsUrl = true)}
  >
    <LinkIcon size={16} />
  </button>
  <FilePicker
    class="button icon"
    label="Replace {image.name}"
    accept={IMAGE_FILES}
    multiple={false}
    onfiles={onreplace}
    ><Replace size={16} /></FilePicker
  >
  <button
    type="button"
    class="button icon"
    title="Remove"
    aria-label="Remove {image.name}"
    onclick={onremove}
  >
    <Trash size={16} />
  </button>
</div>
<input
  class="input small"
  placeholder="Alt text"
  maxlength="1000"
  aria-label="Alt text for {image.name}"
  value={alt}
  onchange={({ currentTarget: { value } }) => change(() => call('PATCH', path, { alt: value }))}
>
{#each image.warnings as warning (warning.code)}
  <p class="notice warning">{warning.message}</p>
{/each}
{#if showsUrl}
  <Dialog title="URL of {image.name}" width="36rem" onclose={() => (showsUrl = false)}>
    <CopyField label="Image URL" value={image.url.split('?')[0] ?? ''} />
    {#if !isPublished}
      <p class="notice warning">This product is a draft. Publish it before you use this URL.</p>
    {/if}
  </Dialog>
{/if}

<style>
  .handle {
    border-radius: var(--radius);
    cursor: grab;
  }

  .badge {
    position: absolute;
    top: 0.4rem;
    left: 0.4rem;
    pointer-events: none;
  }

  .tools {
    display: flex;
    justify-content: space-between;
    margin: 0.2rem 0;
  }

  .tools :global(.button.icon) {
    width: 1.625rem;
  }

  .notice {
    margin-top: 0.4rem;
  }
</style>
