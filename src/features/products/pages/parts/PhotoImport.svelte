<script lang="ts">
  import { onMount } from 'svelte';
  import { pluralise } from '../../../../shared/lib/text.ts';
  import { call } from '../../../../shared/ui/api.ts';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import { describeError } from '../../../../shared/ui/feedback.svelte.ts';
  import type { UploadTarget } from '../../../uploads/schemas.ts';
  import type { PhotoMatch } from '../../schemas.ts';
  import { uploadImages } from './upload-images.ts';

  let { files, target, onclose }: { files: File[]; target: UploadTarget; onclose(): void } = $props();

  /** Text files and raw files that lie beside photos under the same names. */
  const COMPANION = /\.(xmp|aae|txt|json|csv|xlsx?|docx?|pdf|psd|mov|mp4|cr[23]|nef|arw|dng|raf|orf|rw2)$/i;

  const photos = $derived(files.filter((file) => !COMPANION.test(file.name)));
  const others = $derived(files.filter((file) => COMPANION.test(file.name)));
  let matches: PhotoMatch[] | undefined = $state.raw();
  let failure = $state('');
  /** For ambiguous photos, by their index: the id of the product that was chosen. */
  const choices: Record<number, string> = $state({});

  const withStatus = (status: PhotoMatch['status']): PhotoMatch[] =>
    matches?.filter((match) => match.status === status) ?? [];
  const chosenProduct = (match: PhotoMatch): string | undefined =>
    match.status === 'matched' ? match.products[0]?.id : choices[match.index];
  const planned = $derived(matches?.filter(chosenProduct) ?? []);
  const skipped = $derived([
    ...withStatus('unmatched').map((match) => match.filename),
    ...others.map((file) => `${file.name} (not a photo)`),
  ]);

  function start(): void {
    for (const [productId, group] of Map.groupBy(planned, chosenProduct)) {
      if (productId)
        uploadImages(
          group.flatMap((match) => photos[match.index] ?? []),
          target,
          productId,
        );
    }
    onclose();
  }

  onMount(async () => {
    try {
      matches = (
        await call<{ items: PhotoMatch[] }>('POST', '/api/products/match', {
          filenames: photos.map((file) => file.name),
        })
      ).items;
    } catch (error) {
      failure = describeError(error);
    }
  });
</script>

<Dialog title="Import {pluralise(files.length, 'file')}" width="42rem" {onclose}>
  {#if failure}
    <p class="notice error" role="alert">{failure}</p>
  {:else if !matches}
    <p class="muted" role="status">Matching names to SKUs…</p>
  {:else}
    <p class="muted">
      Nothing has been uploaded yet. Name photos like <code>SKU-12.jpg</code>, <code>SKU-12_2.jpg</code> or
      <code>SKU-12 (3).jpg</code>.
    </p>
    {#if withStatus('ambiguous').length > 0}
      <section class="stack" aria-label="Ambiguous">
        <h3>Ambiguous <span class="badge warning">{withStatus('ambiguous').length}</span></h3>
        <ul class="plain-list card rows">
          {#each withStatus('ambiguous') as match (match.index)}
            <li>
              <span class="grow">{match.filename}</span>
              <select
                class="input grow"
                aria-label="Product for {match.filename}"
                bind:value={choices[match.index]}
              >
                <option value="">Skip</option>
                {#each match.products as product (product.id)}
                  <option value={product.id}>{product.sku}: {product.name}</option>
                {/each}
              </select>
            </li>
          {/each}
        </ul>
      </section>
    {/if}
    {#if skipped.length > 0}
      <section class="stack" aria-label="Not matched">
        <h3>Not matched <span class="badge error">{skipped.length}</span></h3>
        <p class="small muted">{skipped.join(', ')}</p>
      </section>
    {/if}
    {#if withStatus('matched').length > 0}
      <section class="stack" aria-label="Matched">
        <h3>Matched <span class="badge good">{withStatus('matched').length}</span></h3>
        <ul class="plain-list card rows">
          {#each Map.groupBy(withStatus('matched'), chosenProduct) as [id, group] (id)}
            <li>
              <div class="grow">
                <p>
                  <strong>{group[0]?.products[0]?.name}</strong>
                  <span class="muted">{group[0]?.products[0]?.sku}</span>
                </p>
                <p class="small muted">{group.map((match) => match.filename).join(', ')}</p>
              </div>
            </li>
          {/each}
        </ul>
      </section>
    {/if}
  {/if}
  <div class="row end">
    <button type="button" class="button" onclick={onclose}>Cancel</button>
    <button type="button" class="button primary" disabled={planned.length === 0} onclick={start}>
      Upload {pluralise(planned.length, 'photo')}
    </button>
  </div>
</Dialog>

<style>
  section {
    gap: 0.4rem;
    overflow-wrap: anywhere;
  }

  .end {
    position: sticky;
    bottom: 0;
    margin-bottom: -1.25rem;
    padding: 0.5rem 0 1.25rem;
    background: var(--surface);
  }
</style>
