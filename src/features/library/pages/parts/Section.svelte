<!-- @component A part of the detail panel, whose content exists only while it is open. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  let { title, children }: { title: string; children: Snippet } = $props();
  let isOpen = $state(false);
</script>

<details bind:open={isOpen}>
  <summary>{title}</summary>
  {#if isOpen}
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
    gap: 0.6rem;
    margin-top: 0.75rem;
  }
</style>
