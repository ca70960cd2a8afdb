<script lang="ts">
  import type { Snippet } from 'svelte';
  import AppPage from '../AppPage.svelte';

  let props: { title: string; lead?: string; actions?: Snippet; children: Snippet } = $props();
</script>

<AppPage {...props} narrow />
