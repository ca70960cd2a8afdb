<script lang="ts">
  import logo from './logo.svg';

  let { title }: { title: string } = $props();
</script>

<svelte:head>
  <title>{title}</title>
  <link rel="icon" href={logo}>
</svelte:head>
