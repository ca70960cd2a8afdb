<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import type { SheetImport, SheetImportOptions } from '../../../client/api.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { stowage } from '../../../shared/ui/api.ts';
  import { describeError } from '../../../shared/ui/feedback.svelte.ts';
  import DropZone from '../../../shared/ui/upload/DropZone.svelte';
  import Columns from './parts/Columns.svelte';
  import Errors from './parts/Errors.svelte';
  import Fetching from './parts/Fetching.svelte';
  import Table from './parts/Table.svelte';
  import { counted, describeChange, ENCODINGS, LAYOUT_LABELS } from './parts/words.ts';

  let { lastImportId }: { lastImportId: string | null } = $props();
  const id = $props.id();

  let picker: HTMLInputElement | undefined = $state();
  let file: File | undefined = $state.raw();
  let options: SheetImportOptions = $state.raw({});
  /** A preview, until it has an id. */
  let result: SheetImport | undefined = $state.raw();
  let activity: 'reading' | 'importing' | undefined = $state();
  let problem = $state('');
  let request: AbortController | undefined;

  const changeCount = $derived(result ? result.created + result.updated : 0);
  const canImport = $derived(!activity && changeCount + (result?.imagesToFetch ?? 0) > 0);
  const encoding = $derived(options.encoding ?? result?.guessedEncoding);
  const importLabel = $derived(
    changeCount > 0 ? `Import ${counted(changeCount, 'product')}` : 'Fetch the missing photos',
  );

  async function send(dryRun: boolean, changes: SheetImportOptions = {}): Promise<void> {
    if (!file) return;
    request?.abort();
    request = new AbortController();
    const { signal } = request;
    const next = { ...options, ...changes };
    activity = dryRun ? 'reading' : 'importing';
    problem = '';
    try {
      result = await stowage.sheets.import(file, { ...next, dryRun, signal });
      options = next;
    } catch (error) {
      if (!signal.aborted) problem = describeError(error);
    }
    if (!signal.aborted) activity = undefined;
  }

  function choose([chosen]: File[]): void {
    if (!chosen || activity === 'importing') return;
    file = chosen;
    options = {};
    result = undefined;
    void send(true);
  }

  function pick({ currentTarget }: { currentTarget: HTMLInputElement }): void {
    choose([...(currentTarget.files ?? [])]);
    // The same file can then be chosen again once it is corrected.
    currentTarget.value = '';
  }
</script>

<AppPage title="Import products" lead="Add and update products from a spreadsheet. They are matched by SKU.">
  {#snippet actions()}
    <Link href="/products" class="button">Back to products</Link>
  {/snippet}
  <DropZone label="Drop your sheet" onfiles={choose} disabled={activity === 'importing'} />

  <div class="card row">
    <div class="grow">
      {#if file}
        <p class="truncate"><strong>{file.name}</strong></p>
      {:else}
        <p><strong>Drop an Excel or CSV file here, or an export from Shopify or WooCommerce.</strong></p>
      {/if}
      <p class="muted" role="status">
        {#if activity}
          {activity === 'reading' ? 'Reading the sheet…' : 'Importing…'}
        {:else if result?.id}
          Imported: {counted(result.created, 'new product')}, {result.updated.toLocaleString('en')} updated,
          {result.unchanged.toLocaleString('en')} unchanged.
        {:else if result}
          {#if result.layout !== 'stowage'}
            This is an export from {LAYOUT_LABELS[result.layout]}.
          {/if}
          {counted(result.created, 'new product')}, {result.updated.toLocaleString('en')} to update,
          {result.unchanged.toLocaleString('en')} unchanged. Nothing is saved yet.
        {:else}
          It needs the columns SKU and Name, and may have Description, Published, Image and Alt text. You see
          what will change before anything is saved.
        {/if}
      </p>
    </div>
    <input
      type="file"
      hidden
      accept=".csv,.tsv,.txt,.xlsx,.xlsm"
      aria-label="Sheet"
      bind:this={picker}
      onchange={pick}
    >
    <button
      type="button"
      class="button"
      class:primary={!file}
      disabled={activity === 'importing'}
      onclick={() => picker?.click()}
    >
      {file ? 'Choose another sheet' : 'Choose a sheet'}
    </button>
    {#if result?.id}
      <Link href="/products" class="button primary">See the products</Link>
    {:else if result && changeCount + result.imagesToFetch > 0}
      <button type="button" class="button primary" disabled={!canImport} onclick={() => send(false)}>
        {importLabel}
      </button>
    {/if}
  </div>

  {#if problem}
    <p class="notice error" role="alert">{problem}</p>
  {/if}

  {#if result?.id}
    {#if result.imagesToFetch > 0}
      <Fetching importId={result.id} title="Photos" />
    {/if}
    <Errors {result} />
  {:else if result}
    {#each result.warnings as warning (warning)}
      <p class="notice warning">{warning}</p>
    {/each}
    <fieldset class="stack" disabled={activity === 'importing'}>
      <legend><h2>Columns</h2></legend>
      <Columns columns={result.columns} onchange={(fields) => send(true, { columns: fields.join(',') })} />
      <div class="row">
        <label for="{id}-row">The headers are in row</label>
        <input
          id="{id}-row"
          class="input"
          type="number"
          min="1"
          value={result.headerRow}
          onchange={({ currentTarget }) =>
            send(true, { headerRow: currentTarget.valueAsNumber || undefined, columns: undefined })}
        >
        {#if encoding}
          <label for="{id}-encoding">Alphabet</label>
          <select
            id="{id}-encoding"
            class="input"
            value={encoding}
            onchange={({ currentTarget }) => send(true, { encoding: currentTarget.value })}
          >
            {#each new Map([[encoding, encoding], ...ENCODINGS]) as [name, label] (name)}
              <option value={name}>{label}</option>
            {/each}
          </select>
        {/if}
      </div>
    </fieldset>
    <Errors {result} />
    {#if changeCount > 0}
      <h2>What will change</h2>
      {#if changeCount > result.changes.length}
        <p class="muted">These are the first {result.changes.length} of {counted(changeCount, 'product')}.</p>
      {/if}
      <Table
        label="Changes"
        headers={['Row', 'SKU', 'Name', 'Change']}
        rows={result.changes.map((change) => [
          change.row,
          change.sku ?? '',
          change.name,
          describeChange(change),
        ])}
      />
    {/if}
  {:else if lastImportId && !file}
    <Fetching importId={lastImportId} title="Photos of the last import" />
  {/if}
</AppPage>

<style>
  .card .grow {
    flex-basis: 16rem;
  }

  fieldset {
    min-width: 0;
    margin: 0;
    padding: 0;
    border: 0;
  }

  legend {
    margin-bottom: 0.75rem;
    padding: 0;
  }

  .input {
    width: auto;
  }

  .input[type="number"] {
    width: 5rem;
  }
</style>
