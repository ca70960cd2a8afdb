<!-- @component The frame of every page that needs a signed-in person. -->
<script lang="ts">
  import MenuIcon from '@lucide/svelte/icons/menu';
  import type { Snippet } from 'svelte';
  import Brand from './Brand.svelte';
  import Confirmation from './Confirmation.svelte';
  import { feedback } from './feedback.svelte.ts';
  import Head from './Head.svelte';
  import Prompt from './Prompt.svelte';
  import SideBar from './shell/SideBar.svelte';
  import Toasts from './Toasts.svelte';
  import UploadPanel from './upload/UploadPanel.svelte';

  interface Props {
    title: string;
    lead?: string;
    narrow?: boolean;
    /** Shown in the side bar, under "Library". */
    tree?: Snippet;
    above?: Snippet;
    /** Replaces the visible title and the lead. It must contain the page's `h1`. */
    heading?: Snippet;
    actions?: Snippet;
    children: Snippet;
  }

  let { title, lead, narrow = false, tree, above, heading, actions, children }: Props = $props();

  let main: HTMLElement | undefined = $state();
</script>

<Head title="{title} · Stowage" />

<button type="button" class="button skip" onclick={() => main?.focus()}>Skip to the content</button>
<div class="phone-bar">
  <button type="button" class="button icon" popovertarget="side-bar" aria-label="Menu">
    <MenuIcon size={22} />
  </button>
  <Brand />
</div>
<SideBar {tree} />

<div class="page">
  <main class="stack" class:narrow tabindex="-1" bind:this={main}>
    {@render above?.()}
    <div class="row">
      <div class="title">
        {#if heading}
          {@render heading()}
        {:else}
          <h1>{title}</h1>
          {#if lead}
            <p class="muted">{lead}</p>
          {/if}
        {/if}
      </div>
      {@render actions?.()}
    </div>
    {@render children()}
  </main>
</div>

<UploadPanel />
<Confirmation />
{#if feedback.request}
  <Prompt request={feedback.request} />
{/if}
<Toasts />

<style>
  .skip {
    position: fixed;
    z-index: 40;
    top: 0.5rem;
    left: 0.5rem;
  }

  .skip:not(:focus) {
    translate: 0 -4rem;
  }

  .phone-bar {
    display: flex;
    align-items: center;
    gap: 0.25rem;
    padding: 0.25rem 0.4rem;
    border-bottom: 1px solid var(--line);
    background: var(--side);
  }

  .phone-bar .button {
    width: 2.5rem;
    min-height: 2.5rem;
  }

  .page {
    padding-left: var(--side-bar);
  }

  main {
    padding: 1rem var(--gutter) 7rem;
    outline: none;
  }

  main.narrow {
    max-width: 56rem;
    margin: 0 auto;
  }

  .title {
    display: grid;
    flex: 1 1 9rem;
    gap: 0.25rem;
    min-width: 0;
  }

  @media (width >= 52rem) {
    .phone-bar {
      display: none;
    }

    main {
      gap: 1.25rem;
      padding-top: 1.25rem;
    }
  }
</style>
