<script lang="ts">
  import Head from '../../../shared/ui/Head.svelte';
  import type { SharedFile } from '../visitors/page-props.ts';
  import FileView from './parts/FileView.svelte';

  let { file }: { file: SharedFile } = $props();
</script>

<Head title="{file.name} · Stowage" />
<svelte:head><meta name="robots" content="noindex"></svelte:head>

<FileView {file} />
