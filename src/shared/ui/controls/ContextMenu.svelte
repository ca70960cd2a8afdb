<!-- @component One context menu for a whole page. Bind it, and call `open(event, items)` from `oncontextmenu`. -->
<script lang="ts">
  import MenuList from './MenuList.svelte';
  import type { MenuItems } from './menu.ts';
  import type { Anchor } from './place.ts';

  let { label = 'Actions' }: { label?: string } = $props();

  let opened: { anchor: Anchor; items: MenuItems } | undefined = $state.raw();

  /** Opens at the pointer, or beside the event's target if the event came from the keyboard. */
  export function open(event: Event, items: MenuItems): void {
    event.preventDefault();
    const isPointed = event instanceof MouseEvent && (event.clientX > 0 || event.clientY > 0);
    const { left, bottom } = (event.target as Element).getBoundingClientRect();
    opened = { items, anchor: isPointed ? { x: event.clientX, y: event.clientY } : { x: left, y: bottom } };
  }
</script>

{#if opened}
  <MenuList {label} items={opened.items} anchor={opened.anchor} onclose={() => (opened = undefined)} />
{/if}
