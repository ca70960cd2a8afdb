<!-- @component Words separated by commas or spaces, such as types or extensions. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import Field from '../Field.svelte';

  let { label, hint, words = $bindable() }: { label: string; hint: string; words: string[] } = $props();

  let typed = $state(untrack(() => words.join(', ')));

  $effect(() => {
    words = typed
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean);
  });
</script>

<Field {label} {hint} bind:value={typed} />
