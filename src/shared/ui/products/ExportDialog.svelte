<!-- @component Downloads the products and their image URLs as a sheet. -->
<script lang="ts">
  import type { Preset, SheetExportOptions, SheetExportSummary } from '../../../client/api.ts';
  import { toQueryString } from '../../../client/connection.ts';
  import { pluralise } from '../../lib/text.ts';
  import Select from '../admin/Select.svelte';
  import { stowage } from '../api.ts';
  import Dialog from '../Dialog.svelte';
  import { describeError } from '../feedback.svelte.ts';

  let { onclose }: { onclose(): void } = $props();

  const KINDS: Record<string, [label: string, options: SheetExportOptions]> = {
    xlsx: ['Excel (XLSX)', { format: 'xlsx' }],
    csv: ['CSV', { format: 'csv' }],
    shopify: ['CSV for Shopify', { format: 'csv', layout: 'shopify' }],
    woocommerce: ['CSV for WooCommerce', { format: 'csv', layout: 'woocommerce' }],
  };
  const kindChoices = Object.entries(KINDS).map(([name, [label]]): [string, string] => [name, label]);

  let kind = $state('xlsx');
  let preset = $state('');
  let leavesOutDrafts = $state(false);
  let presets: Preset[] = $state.raw([]);
  let summary: SheetExportSummary | undefined = $state.raw();
  let problem = $state('');

  const presetChoices: [string, string][] = $derived([
    ['', 'Standard, up to 1200 px'],
    ...presets.map(({ name }): [string, string] => [name, `Preset: ${name}`]),
  ]);
  const query = $derived(
    toQueryString({
      ...KINDS[kind]?.[1],
      preset: preset || undefined,
      published: leavesOutDrafts || undefined,
    }),
  );

  $effect(() => {
    Promise.all([stowage.presets.list(), stowage.sheets.summary()]).then(
      (loaded) => {
        [presets, summary] = loaded;
      },
      (error) => {
        problem = describeError(error);
      },
    );
  });
</script>

<Dialog title="Export a sheet" {onclose}>
  <p class="muted">The sheet lists each product with the addresses of its photos, in order.</p>
  <Select label="File" choices={kindChoices} bind:value={kind} />
  {#if kind === 'woocommerce'}
    <p class="muted small">WooCommerce does not import alt texts, so they are left out.</p>
  {/if}
  <Select label="Photo size" choices={presetChoices} bind:value={preset} />
  {#if problem}
    <p class="notice error" role="alert">{problem}</p>
  {:else if summary?.drafts}
    <p class="notice warning">
      You have {pluralise(summary.drafts, 'draft')} among {pluralise(summary.products, 'product')}. A web shop
      cannot load a draft's photos until you publish it.
    </p>
    <label class="check"><input type="checkbox" bind:checked={leavesOutDrafts}> Leave out drafts</label>
  {/if}
  <div class="row end">
    <button type="button" class="button" onclick={onclose}>Close</button>
    <a class="button primary" href="/api/products/export{query}" download>Download</a>
  </div>
</Dialog>
