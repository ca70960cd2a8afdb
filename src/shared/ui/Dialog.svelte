<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import Toasts from './Toasts.svelte';

  interface Props {
    title: string;
    width?: string;
    onclose(): void;
    tools?: Snippet;
    children: Snippet;
  }

  let { title, width = '28rem', onclose, tools, children }: Props = $props();
  const id = $props.id();

  function open(dialog: HTMLDialogElement): () => void {
    const opener = document.activeElement;
    dialog.showModal();
    return () => opener instanceof HTMLElement && opener.focus();
  }
</script>

<dialog {@attach open} {onclose} closedby="any" aria-labelledby={id} style:width>
  <div class="top">
    <h2 {id} class="grow truncate" {title}>{title}</h2>
    {@render tools?.()}
    <button type="button" class="button icon" aria-label="Close" onclick={onclose}><X size={18} /></button>
  </div>
  <div class="stack content">{@render children()}</div>
  <!-- A modal dialog covers the page's own toasts. -->
  <Toasts />
</dialog>

<style>
  dialog {
    max-width: calc(100vw - 1rem);
    max-height: calc(100dvh - 1rem);
    padding: 0;
    scroll-padding-bottom: 4rem;
    border: 1px solid var(--line);
    border-radius: var(--radius-large);
    background: var(--surface);
    color: inherit;
    box-shadow: var(--shadow);
  }

  dialog::backdrop {
    background: var(--backdrop);
  }

  .top {
    display: flex;
    align-items: center;
    gap: 0.25rem;
    padding: 0.75rem 0.75rem 0.75rem 1.25rem;
  }

  .content {
    padding: 0 1.25rem 1.25rem;
  }
</style>
