<script lang="ts">
  import type { Component, Snippet } from 'svelte';

  let {
    icon: Icon,
    title,
    children,
  }: { icon: Component<{ size: number }>; title: string; children: Snippet } = $props();
</script>

<div class="empty">
  <span class="mark"><Icon size={26} /></span>
  <h2>{title}</h2>
  {@render children()}
</div>

<style>
  .empty {
    display: grid;
    justify-items: center;
    gap: 0.6rem;
    padding: clamp(2rem, 9vh, 5rem) 1.25rem;
    border: 1.5px dashed var(--line);
    border-radius: var(--radius-large);
    text-align: center;
  }

  .mark {
    display: grid;
    padding: 0.9rem;
    border-radius: 50%;
    background: var(--accent-soft);
    color: var(--accent);
  }
</style>
