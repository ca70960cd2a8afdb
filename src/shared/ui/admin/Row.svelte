<!-- @component One thing in an admin's list, with its facts and what can be done to it. -->
<script lang="ts">
  import type { Snippet } from 'svelte';

  interface Props {
    name: string;
    facts: (string | false | null | undefined | 0)[];
    badge?: string | false;
    tone?: 'good' | 'warning' | 'error';
    /** By their labels. */
    actions?: Record<string, (() => unknown) | false>;
    children?: Snippet;
  }

  let { name, facts, badge, tone, actions = {}, children }: Props = $props();
</script>

<li>
  <div class="text">
    <p>
      <strong>{name}</strong>
      {#if badge}
        <span class="badge {tone}">{badge}</span>
      {/if}
    </p>
    <p class="small muted">{facts.filter(Boolean).join(' · ')}</p>
  </div>
  <div class="row">
    {@render children?.()}
    {#each Object.entries(actions) as [label, run] (label)}
      {#if run}
        <button
          type="button"
          class="button"
          class:danger={/^(Delete|Remove)/.test(label)}
          aria-label="{label} {name}"
          onclick={run}
        >
          {label}
        </button>
      {/if}
    {/each}
  </div>
</li>

<style>
  li {
    flex-wrap: wrap;
    row-gap: 0.4rem;
  }

  .text {
    flex: 1 1 14rem;
    overflow-wrap: anywhere;
  }
</style>
