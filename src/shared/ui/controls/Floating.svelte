<!-- @component A panel above everything else, beside an element or a point. Escape or a click outside closes it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { type Anchor, place } from './place.ts';

  interface Props {
    anchor: Anchor;
    onclose(): void;
    children: Snippet;
  }

  let { anchor, onclose, children }: Props = $props();

  function float(panel: HTMLElement): () => void {
    const opener = document.activeElement;
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    const position = (): void => place(panel, anchor);
    const closeIfOutside = ({ target }: Event): void => {
      const node = target as Node;
      if (!panel.contains(node) && !(anchor instanceof Element && anchor.contains(node))) onclose();
    };
    const closeOnEscape = (event: KeyboardEvent): void => {
      if (event.key !== 'Escape') return;
      // A dialog or a selection underneath must not react to the same key.
      event.preventDefault();
      event.stopPropagation();
      if (opener instanceof HTMLElement) opener.focus();
      onclose();
    };
    panel.showPopover();
    position();
    panel.querySelector<HTMLElement>('[role=menu] button, input, select, button, a[href]')?.focus();
    const resizing = new ResizeObserver(position);
    resizing.observe(panel);
    addEventListener('scroll', position, options);
    addEventListener('resize', position, options);
    addEventListener('pointerdown', closeIfOutside, options);
    addEventListener('focusin', closeIfOutside, options);
    addEventListener('keydown', closeOnEscape, options);
    return () => {
      listening.abort();
      resizing.disconnect();
      const hasLostFocus = document.activeElement === document.body || panel.contains(document.activeElement);
      if (hasLostFocus && opener instanceof HTMLElement) opener.focus({ preventScroll: true });
    };
  }
</script>

<div popover="manual" {@attach float}>{@render children()}</div>

<style>
  div {
    inset: 0 auto auto 0;
    max-width: calc(100vw - 1rem);
    max-height: calc(100dvh - 1rem);
    margin: 0;
    padding: 0.3rem;
    border: 1px solid var(--line);
    border-radius: var(--radius-large);
    background: var(--surface);
    color: var(--text);
    box-shadow: var(--shadow);
  }
</style>
