<!-- @component A gallery that needs no script: each thumbnail is a radio button that reveals its photo. -->
<script lang="ts">
  import Picture from '../../../../shared/ui/assets/Picture.svelte';
  import type { Product } from '../../schemas.ts';

  let { product }: { product: Product } = $props();
</script>

<fieldset aria-label="Photos" class:single={product.images.length === 1}>
  {#each product.images as image, position (image.id)}
    <label>
      <input class="visually-hidden" type="radio" name="photo" checked={position === 0}>
      <span class="visually-hidden">Photo {position + 1} of {product.images.length}</span>
      <Picture {image} alt="" fit="cover" sizes="100px" />
    </label>
    <figure>
      <Picture
        {image}
        alt={image.alt || product.name}
        sizes="(min-width: 52rem) min(44rem, 58vw), 100vw"
        eager={position === 0}
        isStatic
      />
    </figure>
  {/each}
</fieldset>

<style>
  fieldset {
    --stage: min(62vh, 92vw, 38rem);

    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(4rem, 1fr));
    gap: 0.5rem;
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }

  figure {
    display: none;
    grid-area: 1 / 1 / auto / -1;
    align-items: center;
    justify-content: center;
    height: var(--stage);
    overflow: hidden;
    border-radius: var(--radius-large);
    background: var(--side);
  }

  figure :global(img.natural) {
    width: auto;
    max-height: var(--stage);
    object-fit: contain;
  }

  label:has(:checked) + figure {
    display: flex;
  }

  label {
    position: relative;
    aspect-ratio: 1;
    overflow: hidden;
    border: 2px solid transparent;
    border-radius: var(--radius);
    cursor: pointer;
  }

  label:has(:checked) {
    border-color: var(--accent);
  }

  label:has(:focus-visible) {
    outline: 2px solid var(--accent);
    outline-offset: 1px;
  }

  .single label {
    display: none;
  }
</style>
