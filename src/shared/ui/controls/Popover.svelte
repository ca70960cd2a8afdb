<!-- @component A button that opens a small panel. The panel's content is given a function that closes it. -->
<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import type { Snippet } from 'svelte';
  import Floating from './Floating.svelte';

  interface Props {
    label: string;
    class?: string;
    /** The button's content, which is otherwise the label and an arrow. */
    trigger?: Snippet;
    children: Snippet<[close: () => void]>;
  }

  let { label, class: className = 'button', trigger, children }: Props = $props();

  let anchor: HTMLElement | undefined = $state();

  function close(): void {
    anchor = undefined;
  }
</script>

<button
  type="button"
  class={className}
  aria-haspopup="dialog"
  aria-expanded={Boolean(anchor)}
  onclick={({ currentTarget }) => (anchor = anchor ? undefined : currentTarget)}
>
  {#if trigger}
    {@render trigger()}
  {:else}
    {label}<ChevronDown size={15} />
  {/if}
</button>
{#if anchor}
  <Floating {anchor} onclose={close}>
    <div class="stack" role="dialog" aria-label={label}>{@render children(close)}</div>
  </Floating>
{/if}

<style>
  div {
    min-width: 14rem;
    padding: 0.6rem;
  }
</style>
