<script lang="ts">
  import CentredPage from '../../../shared/ui/CentredPage.svelte';
  import Field from '../../../shared/ui/Field.svelte';

  interface Props {
    base: string;
    /** The query of the page to go on to. */
    search: string;
    isFile: boolean;
    errors: Record<string, string>;
  }

  let { base, search, isFile, errors }: Props = $props();
</script>

<svelte:head><meta name="robots" content="noindex"></svelte:head>

<CentredPage
  title={isFile ? 'A file was shared with you' : 'Files were shared with you'}
  lead="Enter the password that the sender gave you."
>
  <form method="post" action="{base}/unlock{search}" class="stack">
    <Field
      label="Password"
      name="password"
      type="password"
      autocomplete="off"
      required
      error={errors.password}
    />
    <button type="submit" class="button primary">Open</button>
    {#if isFile}
      <button type="submit" class="button" formaction={base}>Download</button>
    {/if}
  </form>
</CentredPage>
