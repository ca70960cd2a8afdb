<script lang="ts">
  import { onMount } from 'svelte';

  let { value }: { value: string } = $props();
  // The server does not know the reader's zone or language.
  let inBrowser = $state(false);
  onMount(() => {
    inBrowser = true;
  });
</script>

<time datetime={value}>
  {inBrowser
    ? new Date(value).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })
    : value.slice(0, 10)}
</time>
