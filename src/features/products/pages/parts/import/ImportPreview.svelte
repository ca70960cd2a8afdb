<script lang="ts">
  import { pluralise } from '../../../../../shared/lib/text.ts';
  import { attempt } from '../../../../../shared/ui/feedback.svelte.ts';
  import { closeImport, startUpload } from './current.svelte.ts';
  import PagedList from './PagedList.svelte';
  import PhotoRow from './PhotoRow.svelte';
  import ProductChooser from './ProductChooser.svelte';
  import type { Photo } from './photo.ts';
  import type { Destination, MatchedPhoto, Preview } from './preview.svelte.ts';

  let { preview }: { preview: Preview } = $props();

  let searchingFor: MatchedPhoto | undefined = $state.raw();
  const byStatus = $derived(Object.groupBy(preview.photos, ({ match }) => match.status));
  const byState = $derived(Object.groupBy(preview.states.values(), (state) => state));
  const identical = $derived(byState.identical?.length ?? 0);
  const changed = $derived(byState.changed?.length ?? 0);
  const toUpload = $derived(preview.states.size - identical);
  const toCreate = $derived(preview.galleries.filter(({ product }) => !product.id).length);
  const leftOut = $derived(preview.photos.length - preview.states.size);
  const creatable = $derived(
    byStatus.unmatched?.filter((photo) => photo.match.suggestedSku && !preview.destination(photo)) ?? [],
  );
  const missingCount = $derived(
    new Set(creatable.map(({ match }) => match.suggestedSku?.toLowerCase())).size,
  );

  function createMissing(): void {
    for (const photo of creatable) {
      const sku = photo.match.suggestedSku ?? '';
      preview.assign(photo, { name: sku, sku });
    }
  }

  function pick(product: Destination): void {
    const photo = searchingFor;
    searchingFor = undefined;
    if (photo) attempt(() => preview.assign(photo, product));
  }
</script>

{#snippet photoRow(photo: MatchedPhoto)}
  <PhotoRow {photo} {preview} onsearch={() => (searchingFor = photo)} />
{/snippet}

{#snippet pathRow({ path }: Photo)}
  {path}
{/snippet}

<div class="card row summary">
  <div class="text" role="status">
    {#if preview.failure}
      <p class="notice error">{preview.failure}</p>
    {:else if preview.activity}
      <p>{preview.activity}</p>
    {:else}
      <p>
        <strong
          >{pluralise(preview.states.size, 'photo')} for
          {pluralise(preview.galleries.length, 'product')}.</strong
        >
        Nothing has been uploaded yet.
      </p>
      <p class="muted">
        {[
          identical > 0 && `Already there: ${identical}.`,
          leftOut > 0 && `Skipped for lack of a product: ${leftOut}.`,
          toCreate > 0 && `${pluralise(toCreate, 'draft product')} will be created.`,
        ]
          .filter(Boolean)
          .join(' ')}
      </p>
    {/if}
  </div>
  <button type="button" class="button" onclick={closeImport}>Cancel</button>
  {#if !preview.activity && !preview.failure}
    <button
      type="button"
      class="button primary"
      disabled={toUpload === 0}
      onclick={() => startUpload(preview)}
    >
      Upload {pluralise(toUpload, 'photo')}
    </button>
  {/if}
</div>

{#if !preview.activity && !preview.failure}
  {#if changed > 0}
    <fieldset class="card">
      <legend>{pluralise(changed, 'photo')} changed since the last upload</legend>
      <label class="check">
        <input type="radio" name="changed" value="replace" bind:group={preview.whenChanged}>
        Replace the old ones, which go to the trash
      </label>
      <label class="check">
        <input type="radio" name="changed" value="add" bind:group={preview.whenChanged}>
        Add them and keep the old ones
      </label>
    </fieldset>
  {/if}
  <PagedList title="Doubtful" tone="warning" items={byStatus.ambiguous ?? []} row={photoRow}>
    <p class="muted">These are skipped unless you choose their product.</p>
  </PagedList>
  <PagedList title="Not matched" tone="error" items={byStatus.unmatched ?? []} row={photoRow}>
    <div class="row">
      <p class="text muted">No SKU was found in these names or their folders.</p>
      {#if missingCount > 0}
        <button type="button" class="button" onclick={createMissing}>
          Create {pluralise(missingCount, 'missing product')}
        </button>
      {/if}
    </div>
  </PagedList>
  <PagedList title="Matched" tone="good" items={byStatus.matched ?? []} row={photoRow} />
  <PagedList title="Not photos" items={preview.companions} row={pathRow} />
{/if}

{#if searchingFor}
  <ProductChooser path={searchingFor.path} onpick={pick} onclose={() => (searchingFor = undefined)} />
{/if}

<style>
  .summary {
    position: sticky;
    z-index: 1;
    top: 0.5rem;
    padding: 0.75rem 1rem;
  }

  .text {
    flex: 1 1 16rem;
  }

  fieldset {
    display: grid;
    gap: 0.5rem;
    margin: 0;
  }

  legend {
    font-weight: 600;
  }
</style>
