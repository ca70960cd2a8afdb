<script lang="ts">
  import type { HTMLInputAttributes } from 'svelte/elements';

  interface Props extends HTMLInputAttributes {
    label: string;
    hint?: string;
    error?: string;
  }

  let { label, hint, error, value = $bindable(), ...attributes }: Props = $props();
  const id = $props.id();
</script>

<div class="field">
  <label for={id}>{label}</label>
  <input
    {id}
    class="input"
    bind:value
    aria-invalid={Boolean(error)}
    aria-describedby={error || hint ? `${id}-note` : undefined}
    {...attributes}
  >
  {#if error}
    <p id="{id}-note" class="small error" role="alert">{error}</p>
  {:else if hint}
    <p id="{id}-note" class="small muted">{hint}</p>
  {/if}
</div>

<style>
  .error {
    color: var(--danger);
  }
</style>
