<script lang="ts">
  import { plainMessage } from '../../../shared/lib/plain-message.ts';
  import CentredPage from '../../../shared/ui/CentredPage.svelte';

  let { base, name, refusal }: { base: string; name?: string; refusal?: string } = $props();
</script>

<CentredPage
  title={refusal ? 'The file was not uploaded' : 'Thank you'}
  lead={refusal ? plainMessage(refusal) : `${name} has arrived.`}
>
  <a class="button primary" href={base}>Back to the folder</a>
</CentredPage>
