<script lang="ts">
  import CentredPage from '../../../shared/ui/CentredPage.svelte';

  let { status, detail }: { status: number; detail: string } = $props();

  const title = $derived(
    status === 404 ? 'Not found' : status >= 500 ? 'Something went wrong' : 'That did not work',
  );
</script>

<CentredPage {title} lead={detail}>
  <a class="button primary" href="/uploads">Go to the library</a>
</CentredPage>
