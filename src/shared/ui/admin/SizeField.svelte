<script lang="ts">
  import { untrack } from 'svelte';
  import { MiB } from '../../lib/bytes.ts';
  import Field from '../Field.svelte';

  let { label, bytes = $bindable() }: { label: string; bytes: number | null } = $props();

  let typed: number | null = $state(untrack(() => bytes && bytes / MiB));

  $effect(() => {
    bytes = typed ? Math.round(typed * MiB) : null;
  });
</script>

<Field
  label="{label}, in MB"
  type="number"
  min="0"
  step="any"
  hint="Empty sets no limit of its own."
  bind:value={typed}
/>
