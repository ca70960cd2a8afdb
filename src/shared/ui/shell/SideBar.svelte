<!-- @component The navigation. On a narrow screen it is a drawer, opened by a button with `popovertarget="side-bar"`. -->
<script lang="ts">
  import { Link, page } from '@inertiajs/svelte';
  import Images from '@lucide/svelte/icons/images';
  import LinkIcon from '@lucide/svelte/icons/link';
  import LogOut from '@lucide/svelte/icons/log-out';
  import Package from '@lucide/svelte/icons/package';
  import Settings from '@lucide/svelte/icons/settings';
  import ShoppingBag from '@lucide/svelte/icons/shopping-bag';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { Component, Snippet } from 'svelte';
  import { ADMIN_SECTIONS, OWN_SECTIONS } from '../admin/sections.ts';
  import Brand from '../Brand.svelte';

  let { tree }: { tree?: Snippet } = $props();

  const viewer = $derived(page.props.viewer as { name: string; role: string });
  const url = $derived(new URL(page.url, 'http://page.invalid'));
  const isAt = (path: string): boolean => `${url.pathname}/`.startsWith(`${path}/`);
  const isTrash = $derived(isAt('/uploads') && url.searchParams.get('trashed') === 'true');
  const bucket = $derived(isAt('/uploads') && url.searchParams.get('bucket'));
  const trashHref = $derived(
    `/uploads?${new URLSearchParams({ ...(bucket && { bucket }), trashed: 'true' })}`,
  );
  const settings = $derived([...OWN_SECTIONS, ...(viewer.role === 'admin' ? ADMIN_SECTIONS : [])]);
  const isInSettings = $derived(settings.some(({ href }) => isAt(href)));

  function closeOnVisit(drawer: HTMLElement): void {
    if (page.url && drawer.matches(':popover-open')) drawer.hidePopover();
  }
</script>

{#snippet section(href: string, label: string, Icon: Component<{ size: number }>, isCurrent: boolean)}
  <Link class="option" {href} aria-current={isCurrent ? 'page' : undefined}><Icon size={18} />{label}</Link>
{/snippet}

<header id="side-bar" popover {@attach closeOnVisit}>
  <div class="brand"><Brand /></div>
  <nav aria-label="Sections">
    {@render section('/uploads', 'Library', Images, isAt('/uploads') && !isTrash)}
    {@render tree?.()}
    {@render section('/shares', 'Shared links', LinkIcon, isAt('/shares'))}
    {@render section(trashHref, 'Trash', Trash, isTrash)}
    {#if viewer.role !== 'customer'}
      {@render section('/products', 'Products', ShoppingBag, isAt('/products'))}
      {@render section('/packages', 'Packages', Package, isAt('/packages'))}
    {/if}
    {@render section('/profile', 'Settings', Settings, false)}
    {#if isInSettings}
      <div class="settings">
        {#each settings as { href, label } (href)}
          <Link class="option" {href} aria-current={isAt(href) ? 'page' : undefined}>{label}</Link>
        {/each}
      </div>
    {/if}
  </nav>
  <form method="post" action="/sign-out">
    <Link class="option grow" href="/profile" title="Your profile"
      ><span class="truncate">{viewer.name}</span></Link
    >
    <button type="submit" class="button icon" aria-label="Sign out" title="Sign out">
      <LogOut size={18} />
    </button>
  </form>
</header>

<style>
  header {
    position: fixed;
    inset: 0 auto 0 0;
    grid-template: auto minmax(0, 1fr) auto / minmax(0, 1fr);
    width: min(18rem, 85vw);
    height: auto;
    margin: 0;
    padding: 0;
    border: 0;
    border-right: 1px solid var(--line);
    background: var(--side);
    color: inherit;
  }

  header:popover-open {
    display: grid;
  }

  header::backdrop {
    background: var(--backdrop);
  }

  @media (width >= 52rem) {
    header {
      display: grid;
      width: var(--side-bar);
    }
  }

  .brand {
    display: flex;
    padding: 1.4rem 1.1rem 0.9rem;
  }

  nav {
    padding: 0.25rem 0.6rem;
    overflow-y: auto;
  }

  nav > :global(.option) {
    margin-block: 0.125rem;
    font-weight: 550;
  }

  nav :global(.option[aria-current]) {
    background: var(--accent-soft);
    color: var(--accent);
  }

  .settings {
    margin-left: 1.1rem;
    padding-left: 0.6rem;
    border-left: 1px solid var(--line);
  }

  form {
    display: flex;
    align-items: center;
    gap: 0.25rem;
    padding: 0.6rem;
    border-top: 1px solid var(--line);
  }
</style>
