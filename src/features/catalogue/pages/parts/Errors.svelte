<script lang="ts">
  import type { SheetImport } from '../../../../client/api.ts';
  import Table from './Table.svelte';
  import { counted } from './words.ts';

  let { result }: { result: SheetImport } = $props();
  const rows = $derived(result.errors.map(({ row, column, detail }) => [row, column, detail]));
</script>

{#if result.errorCount > 0}
  <h2>{counted(result.errorCount, 'problem')}</h2>
  <p class="muted">
    These rows or images are left out. Correct them in your sheet and import it again, which repeats nothing.
    {#if result.errorCount > rows.length}
      The first {rows.length.toLocaleString('en')} are listed.
    {/if}
  </p>
  <Table label="Problems" headers={['Row', 'Column', 'Problem']} {rows} />
{/if}
