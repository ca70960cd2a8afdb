<!-- @component A modal dialog that fills the screen, with a bar on top. Focus returns to where it was when it closes. -->
<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import Toasts from '../Toasts.svelte';

  interface Props {
    title: string;
    onclose(): void;
    tools?: Snippet;
    children: Snippet;
  }

  let { title, onclose, tools, children }: Props = $props();
  const id = $props.id();

  function open(dialog: HTMLDialogElement): () => void {
    const opener = document.activeElement;
    dialog.showModal();
    dialog.focus();
    // When the focused control is removed, as by going to the next file, the keyboard stays in the dialog.
    const observer = new MutationObserver(() => document.activeElement === document.body && dialog.focus());
    observer.observe(dialog, { childList: true, subtree: true });
    return () => {
      observer.disconnect();
      if (opener instanceof HTMLElement) opener.focus();
    };
  }

  /** The owner decides whether Escape closes the dialog, unless the browser insists. */
  function oncancel(event: Event): void {
    // A file input sends its own `cancel` event, which bubbles.
    if (event.target !== event.currentTarget || !event.cancelable) return;
    event.preventDefault();
    onclose();
  }

  function reopen({ currentTarget }: Event & { currentTarget: HTMLDialogElement }): void {
    if (!currentTarget.isConnected) return;
    currentTarget.showModal();
    onclose();
  }
</script>

<dialog {@attach open} {oncancel} onclose={reopen} tabindex="-1" aria-labelledby={id}>
  <div class="bar">
    <button type="button" class="button icon" aria-label="Close" onclick={onclose}><X size={20} /></button>
    <h2 {id} class="grow truncate" {title} aria-live="polite">{title}</h2>
    {@render tools?.()}
  </div>
  {@render children()}
  <!-- A modal dialog covers the page's own toasts. -->
  <Toasts />
</dialog>

<style>
  dialog {
    width: 100%;
    max-width: none;
    height: 100dvh;
    max-height: none;
    padding: 0;
    overflow: hidden;
    border: 0;
    background: var(--surface);
    color: var(--text);
    outline: none;
  }

  dialog[open] {
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
  }

  :global(html):has(dialog[open]) {
    overflow: hidden;
  }

  .bar {
    display: flex;
    align-items: center;
    gap: 0.4rem;
    min-height: 3.5rem;
    padding: 0 0.75rem;
    border-bottom: 1px solid var(--line);
  }
</style>
