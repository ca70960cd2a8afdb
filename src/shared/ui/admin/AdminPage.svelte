<script lang="ts">
  import { Link, page } from '@inertiajs/svelte';
  import type { Snippet } from 'svelte';
  import AppPage from '../AppPage.svelte';
  import { ADMIN_SECTIONS } from './sections.ts';

  let { children, ...props }: { title: string; lead?: string; actions?: Snippet; children: Snippet } =
    $props();
</script>

<AppPage {...props} narrow>
  {#snippet above()}
    <nav aria-label="Administration">
      {#each ADMIN_SECTIONS as { href, label } (href)}
        <Link {href} aria-current={page.url.startsWith(href) ? 'page' : undefined}>{label}</Link>
      {/each}
    </nav>
  {/snippet}
  {@render children()}
</AppPage>

<style>
  nav {
    display: flex;
    flex-wrap: wrap;
    column-gap: 1.25rem;
    border-bottom: 1px solid var(--line);
  }

  nav :global(a) {
    margin-bottom: -1px;
    padding-block: 0.4rem;
    border-bottom: 2px solid transparent;
    color: var(--muted);
    font-weight: 550;
    text-decoration: none;
  }

  nav :global(a[aria-current]) {
    border-color: var(--accent);
    color: var(--text);
  }
</style>
