<!-- @component A part of the detail panel, whose content exists only while it is open. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { panel } from '../panel.svelte.ts';

  let { title, children }: { title: string; children: Snippet } = $props();
</script>

<details bind:open={() => panel.sections[title] ?? false, (isOpen) => (panel.sections[title] = isOpen)}>
  <summary>{title}</summary>
  {#if panel.sections[title]}
    <div class="stack">{@render children()}</div>
  {/if}
</details>

<style>
  details {
    padding-top: 0.75rem;
    border-top: 1px solid var(--line);
  }

  summary {
    font-weight: 550;
    cursor: pointer;
  }

  div {
    gap: 0.75rem;
    margin-top: 0.75rem;
  }
</style>
