<script lang="ts">
  import { Link, page } from '@inertiajs/svelte';
  import LogOut from '@lucide/svelte/icons/log-out';
  import type { Snippet } from 'svelte';
  import { ADMIN_SECTIONS } from './admin/sections.ts';
  import Brand from './Brand.svelte';
  import Confirmation from './Confirmation.svelte';
  import { feedback } from './feedback.svelte.ts';
  import Head from './Head.svelte';
  import Prompt from './Prompt.svelte';
  import Toasts from './Toasts.svelte';
  import UploadPanel from './upload/UploadPanel.svelte';

  interface Props {
    title: string;
    lead?: string;
    narrow?: boolean;
    above?: Snippet;
    actions?: Snippet;
    children: Snippet;
  }

  let { title, lead, narrow = false, above, actions, children }: Props = $props();

  const viewer = $derived(page.props.viewer as { name: string; role: string });
  const sections = $derived([
    { href: '/uploads', label: 'Library' },
    ...(viewer.role === 'customer'
      ? []
      : [
          { href: '/products', label: 'Products' },
          { href: '/packages', label: 'Packages' },
        ]),
    { href: '/keys', label: 'API keys' },
    ...(viewer.role === 'admin' ? [{ href: '/admin/people', label: 'Admin' }] : []),
  ]);
  const current = $derived(
    ADMIN_SECTIONS.some(({ href }) => page.url.startsWith(href)) ? '/admin/people' : page.url,
  );
</script>

<Head title="{title} · Stowage" />

<header>
  <Brand />
  <nav aria-label="Sections">
    {#each sections as { href, label } (href)}
      <Link {href} aria-current={current.startsWith(href) ? 'page' : undefined}>{label}</Link>
    {/each}
  </nav>
  <form method="post" action="/sign-out">
    <Link class="muted truncate" href="/profile" title="Your profile">{viewer.name}</Link>
    <button type="submit" class="button icon" aria-label="Sign out" title="Sign out">
      <LogOut size={18} />
    </button>
  </form>
</header>

<main class="stack" class:narrow>
  {@render above?.()}
  <div class="row">
    <div class="title">
      <h1>{title}</h1>
      {#if lead}
        <p class="muted">{lead}</p>
      {/if}
    </div>
    {@render actions?.()}
  </div>
  {@render children()}
</main>

<UploadPanel />
<Confirmation />
{#if feedback.request}
  <Prompt request={feedback.request} />
{/if}
<Toasts />

<style>
  header {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    gap: 0.25rem 2rem;
    padding: 0.6rem var(--gutter);
    border-bottom: 1px solid var(--line);
    background: var(--surface);
  }

  nav {
    display: flex;
    gap: 0.125rem;
    flex-wrap: wrap;
  }

  nav :global(a) {
    padding: 0.35rem 0.65rem;
    border-radius: var(--radius);
    color: var(--muted);
    font-weight: 550;
    text-decoration: none;
    white-space: nowrap;
    outline-offset: -2px;
  }

  nav :global(a:hover),
  nav :global(a[aria-current]) {
    background: var(--sunken);
    color: var(--text);
  }

  form {
    display: flex;
    align-items: center;
    gap: 0.5rem;
    max-width: 11rem;
    margin-left: auto;
  }

  main {
    gap: 1.5rem;
    max-width: 90rem;
    margin: 0 auto;
    padding: 1.75rem var(--gutter) 7rem;
  }

  main.narrow {
    max-width: 52rem;
  }

  .title {
    display: grid;
    flex: 1 1 9rem;
    gap: 0.25rem;
  }

  @media (width < 48rem) {
    nav {
      order: 1;
      width: 100%;
    }

    nav :global(a) {
      padding-inline: 0.4rem;
      font-size: var(--small);
    }
  }
</style>
