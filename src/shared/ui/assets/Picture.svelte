<!-- @component The one way a page shows a stored image: `srcset`, reserved space, a placeholder, lazy loading. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { listSources, srcset } from '../../../client/images.ts';
  import type { ShownImage } from './picture.ts';
  import { pictureStyle } from './picture.ts';

  interface Props {
    /** An asset or a product image. */
    image: ShownImage;
    alt: string;
    /** How wide it is shown, as in the `sizes` attribute. */
    sizes?: string;
    /** `cover` fills the parent around the focal point. `natural` keeps the image's own shape. */
    fit?: 'cover' | 'natural';
    eager?: boolean;
    /** For a page without scripts: put the blurred placeholder, some 4 kB, in the HTML itself. */
    isStatic?: boolean;
  }

  let { image, alt, sizes = '100vw', fit = 'natural', eager = false, isStatic = false }: Props = $props();

  let inBrowser = $state(false);
  onMount(() => {
    inBrowser = true;
  });

  const largest = $derived(listSources(image).at(-1));
  const { backgroundColor, backgroundImage, position } = $derived(pictureStyle(image, isStatic || inBrowser));
</script>

<img
  class={fit}
  loading={eager ? 'eager' : 'lazy'}
  {sizes}
  srcset={srcset(image)}
  src={largest?.url}
  width={largest?.width}
  height={largest?.height}
  {alt}
  draggable="false"
  style:background-color={backgroundColor}
  style:background-image={backgroundImage}
  style:object-position={position}
  style:background-position={position}
>

<style>
  img {
    display: block;
    background-position: center;
    background-size: cover;
  }

  .natural {
    max-width: 100%;
    height: auto;
  }

  .cover {
    width: 100%;
    height: 100%;
    object-fit: cover;
  }
</style>
