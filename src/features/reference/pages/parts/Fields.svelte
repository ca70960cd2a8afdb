<script lang="ts">
  import type { Schema } from '../../types.ts';
  import Type from './Type.svelte';

  let { schema }: { schema: Schema } = $props();
</script>

{#if schema.properties}
  <dl>
    {#each Object.entries(schema.properties) as [name, field] (name)}
      <dt><code>{name}{schema.required?.includes(name) ? '' : '?'}</code></dt>
      <dd>
        <code><Type schema={field} /></code>
        <span class="small muted">{field.description}</span>
      </dd>
    {/each}
  </dl>
{:else}
  <p>
    <code><Type {schema} /></code>
  </p>
{/if}

<style>
  dl {
    display: grid;
    grid-template-columns: minmax(5rem, 30%) minmax(0, 1fr);
    gap: 0.2rem 1rem;
  }
</style>
