<!-- @component The one way a page shows a stored image: `srcset`, reserved space, a placeholder, lazy loading. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { thumbHashToDataURL } from 'thumbhash';
  import type { Asset } from '../../../client/api.ts';
  import { listSources, srcset } from '../../../client/images.ts';

  interface Props {
    /** An asset or a product image. */
    image: Pick<Asset, 'variants' | 'metadata' | 'focalPoint'> & { url: string; mimeType?: string };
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

  const { placeholder, dominantColor, hasAlpha } = $derived(image.metadata);
  const largest = $derived(listSources(image).at(-1));

  // Nothing may lie behind an image that lets it show through.
  const blur = $derived(
    placeholder && !hasAlpha && (isStatic || inBrowser)
      ? `url(${thumbHashToDataURL(Uint8Array.from(atob(placeholder), (character) => character.charCodeAt(0)))})`
      : undefined,
  );
  const position = $derived(
    image.focalPoint ? `${image.focalPoint.x * 100}% ${image.focalPoint.y * 100}%` : undefined,
  );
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
  style:background-color={hasAlpha ? undefined : dominantColor}
  style:background-image={blur}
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
