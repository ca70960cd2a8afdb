<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Crumb, View } from '../../page-props.ts';
  import { dropTarget } from './drag.svelte.ts';
  import { folderHref } from './view.ts';

  let { above, title, query }: { above: Crumb[]; title: string; query: View } = $props();
</script>

<nav aria-label="Folder">
  {#each above as crumb (crumb.path)}
    <span class="crumb" {@attach dropTarget(crumb)}>
      <Link class="truncate" href={folderHref(query, crumb)}>{crumb.name}</Link>
    </span>
    <ChevronRight size={16} />
  {/each}
  <h1>{title}</h1>
</nav>

<style>
  nav {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.125rem 0.25rem;
  }

  .crumb {
    display: flex;
    max-width: 12rem;
    margin-left: -0.3rem;
    border-radius: var(--radius);
  }

  .crumb:hover {
    background: var(--sunken);
  }

  .crumb :global(a) {
    padding: 0.15rem 0.3rem;
    color: var(--muted);
    font-size: 1.0625rem;
    text-decoration: none;
  }
</style>
