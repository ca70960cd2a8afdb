<!-- @component A button that opens a menu. Without children it shows three dots, and `label` names it. -->
<script lang="ts">
  import Ellipsis from '@lucide/svelte/icons/ellipsis';
  import type { Snippet } from 'svelte';
  import MenuList from './MenuList.svelte';
  import type { MenuItems } from './menu.ts';

  interface Props {
    label: string;
    items: MenuItems;
    class?: string;
    children?: Snippet;
  }

  let { label, items, children, class: className }: Props = $props();

  let anchor: HTMLElement | undefined = $state();
</script>

<button
  type="button"
  class={className ?? (children ? 'button' : 'button icon')}
  aria-haspopup="menu"
  aria-expanded={Boolean(anchor)}
  aria-label={children ? undefined : label}
  onclick={({ currentTarget }) => (anchor = anchor ? undefined : currentTarget)}
>
  {#if children}
    {@render children()}
  {:else}
    <Ellipsis size={18} />
  {/if}
</button>
{#if anchor}
  <MenuList {label} {items} {anchor} onclose={() => (anchor = undefined)} />
{/if}
