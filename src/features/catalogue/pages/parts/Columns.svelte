<!-- @component Shows what each column was taken for, and lets the person correct it. -->
<script lang="ts">
  import type { SheetField, SheetImport } from '../../../../client/api.ts';
  import { COMMON_FIELDS, FIELD_LABELS } from './words.ts';

  interface Props {
    columns: SheetImport['columns'];
    onchange(fields: SheetField[]): void;
  }

  let { columns, onchange }: Props = $props();
  const id = $props.id();
  const FEW_COLUMNS = 12;

  let showsAll = $state(false);
  const isShortened = $derived(
    !showsAll && columns.length > FEW_COLUMNS && columns.some(({ field }) => field === 'sku'),
  );

  function choose(index: number, chosen: SheetField): void {
    const mayRepeat = chosen === 'image' || chosen === 'alt';
    // The column that had this field gives it up.
    const fields = columns.map(({ field }) => (field === chosen && !mayRepeat ? 'ignore' : field));
    showsAll = !isShortened;
    onchange(fields.with(index, chosen));
  }
</script>

<div class="columns">
  {#each columns as { header, field, example }, index (index)}
    {#if !isShortened || field !== 'ignore'}
      <div class="field">
        <label for="{id}-{index}" class="truncate" title={header}>{header}</label>
        <select
          id="{id}-{index}"
          class="input"
          value={field}
          onchange={(event) => choose(index, event.currentTarget.value as SheetField)}
        >
          {#each new Set([...COMMON_FIELDS, field]) as choice (choice)}
            <option value={choice}>{FIELD_LABELS[choice]}</option>
          {/each}
        </select>
        <span class="muted small truncate" title={example}>{example || 'Empty'}</span>
      </div>
    {/if}
  {/each}
</div>
{#if isShortened && columns.some(({ field }) => field === 'ignore')}
  <div>
    <button type="button" class="button" onclick={() => (showsAll = true)}>
      Show all {columns.length} columns
    </button>
  </div>
{/if}

<style>
  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(9.5rem, 1fr));
    gap: 1rem;
  }

  .field,
  select {
    min-width: 0;
  }
</style>
