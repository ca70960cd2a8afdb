<script lang="ts">
  import Head from '../../../shared/ui/Head.svelte';
  import type { Product } from '../schemas.ts';
  import PublicGallery from './parts/PublicGallery.svelte';

  let { product, shopName }: { product: Product; shopName: string } = $props();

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
  <meta property="og:site_name" content={shopName}>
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

<header>{shopName}</header>

<main class:bare={!cover}>
  {#if cover}
    <PublicGallery {product} />
  {/if}
  <div class="stack">
    <h1>{product.name}</h1>
    {#if product.sku}
      <p class="small muted">SKU {product.sku}</p>
    {/if}
    <p class="description">{product.description}</p>
  </div>
</main>

<style>
  header {
    padding: 1rem max(var(--gutter), 50% - 37rem + var(--gutter));
    border-bottom: 1px solid var(--line);
    font-size: 1.125rem;
    font-weight: 650;
    overflow-wrap: anywhere;
  }

  main {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    align-items: start;
    gap: 1.5rem 3rem;
    max-width: 74rem;
    margin: 0 auto;
    padding: clamp(1rem, 3vw, 2.5rem) var(--gutter);
  }

  h1 {
    font-size: 2rem;
  }

  .description {
    font-size: 1.0625rem;
    overflow-wrap: anywhere;
    white-space: pre-line;
  }

  @media (width >= 52rem) {
    main:not(.bare) {
      grid-template-columns: minmax(0, 5fr) minmax(0, 3fr);
    }
  }
</style>
