<script lang="ts">
  import { formatBytes } from '../../../shared/lib/bytes.ts';
  import CentredPage from '../../../shared/ui/CentredPage.svelte';
  import Field from '../../../shared/ui/Field.svelte';

  let { file, errors }: { file: { name: string; size: number } | null; errors: Record<string, string> } =
    $props();
</script>

<svelte:head><meta name="robots" content="noindex"></svelte:head>

<CentredPage
  title={file?.name ?? 'A file was shared with you'}
  lead={file ? formatBytes(file.size) : 'Enter the password that the sender gave you.'}
>
  <form method="post" class="stack">
    {#if !file}
      <Field
        label="Password"
        name="password"
        type="password"
        autocomplete="off"
        required
        error={errors.password}
      />
    {/if}
    <button type="submit" class="button primary">Download</button>
  </form>
</CentredPage>
