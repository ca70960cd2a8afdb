<script lang="ts">
  import { Link, page } from '@inertiajs/svelte';

  let { nextCursor }: { nextCursor: string | null } = $props();

  const url = $derived(new URL(page.url, 'http://page.invalid'));

  function hrefFor(cursor: string | undefined): string {
    const query = new URLSearchParams(url.search);
    if (cursor) query.set('cursor', cursor);
    else query.delete('cursor');
    return query.size > 0 ? `${url.pathname}?${query}` : url.pathname;
  }
</script>

{#if nextCursor || url.searchParams.has('cursor')}
  <nav class="row" aria-label="Pages">
    {#if url.searchParams.has('cursor')}
      <Link class="button" href={hrefFor(undefined)}>First page</Link>
    {/if}
    {#if nextCursor}
      <Link class="button" href={hrefFor(nextCursor)} rel="next">Next page</Link>
    {/if}
  </nav>
{/if}

<style>
  nav {
    justify-content: center;
  }
</style>
