<script lang="ts">
  import type { Snippet } from 'svelte';
  import Brand from './Brand.svelte';
  import Head from './Head.svelte';
  import Toasts from './Toasts.svelte';

  let { title, lead, children }: { title: string; lead?: string; children: Snippet } = $props();
</script>

<Head title="{title} · Stowage" />

<main class="stack">
  <Brand />
  <div class="card stack">
    <h1>{title}</h1>
    {#if lead}
      <p class="muted">{lead}</p>
    {/if}
    {@render children()}
  </div>
</main>
<Toasts />

<style>
  main {
    max-width: 27rem;
    margin: 0 auto;
    padding: 12vh 1rem 2rem;
  }

  .card {
    padding: 1.75rem;
    overflow-wrap: anywhere;
  }
</style>
