<script lang="ts">
  import Picture from '../../../shared/ui/assets/Picture.svelte';
  import Head from '../../../shared/ui/Head.svelte';
  import type { Product } from '../schemas.ts';

  let { product }: { product: Product } = $props();

  const SUMMARY_LENGTH = 200;

  const cover = $derived(product.images[0]);
  const summary = $derived(
    [...product.description.replace(/\s+/g, ' ').trim()].slice(0, SUMMARY_LENGTH).join(''),
  );
</script>

<Head title={product.name} />

<svelte:head>
  <link rel="canonical" href={product.url}>
  <meta property="og:type" content="product">
  <meta property="og:title" content={product.name}>
  <meta property="og:url" content={product.url}>
  {#if summary}
    <meta name="description" content={summary}>
    <meta property="og:description" content={summary}>
  {/if}
  {#if cover}
    <!-- Not every site that shows a link's picture reads WebP. -->
    <meta property="og:image" content="{cover.url}?format=jpeg">
    <meta property="og:image:width" content={String(cover.width)}>
    <meta property="og:image:height" content={String(cover.height)}>
    <meta property="og:image:alt" content={cover.alt || product.name}>
    <meta name="twitter:card" content="summary_large_image">
  {/if}
</svelte:head>

<main class:bare={!cover}>
  <header class="stack">
    <h1>{product.name}</h1>
    {#if product.sku}
      <p class="small muted">SKU {product.sku}</p>
    {/if}
    <p class="description">{product.description}</p>
  </header>
  <div class="photos">
    {#each product.images as image, position (image.id)}
      <a href={image.url}>
        <Picture
          {image}
          alt={image.alt || product.name}
          sizes={position === 0
            ? '(min-width: 52rem) min(44rem, 58vw), 100vw'
            : '(min-width: 52rem) min(22rem, 29vw), 50vw'}
          eager={position === 0}
          isStatic
        />
      </a>
    {/each}
  </div>
</main>

<style>
  main {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-items: start;
    gap: 1.5rem 3rem;
    max-width: 74rem;
    margin: 0 auto;
    padding: clamp(1.5rem, 5vw, 4rem) var(--gutter);
  }

  h1 {
    font-size: 2rem;
  }

  .description {
    font-size: 1.0625rem;
    overflow-wrap: anywhere;
    white-space: pre-line;
  }

  .photos {
    display: grid;
    grid-template-columns: repeat(2, minmax(0, 1fr));
    place-items: start center;
    gap: 0.75rem;
  }

  a {
    max-width: 100%;
    overflow: hidden;
    border-radius: var(--radius);
  }

  a:first-child {
    grid-column: 1 / -1;
  }

  @media (width >= 52rem) {
    main:not(.bare) {
      grid-template-columns: minmax(0, 5fr) minmax(0, 3fr);
    }

    main:not(.bare) header {
      position: sticky;
      top: 2rem;
      order: 1;
    }
  }
</style>
