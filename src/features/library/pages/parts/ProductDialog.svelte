<!-- @component Adds the selected pictures to the gallery of a product. -->
<script lang="ts">
  import { flushSync } from 'svelte';
  import type { Product } from '../../../../client/api.ts';
  import { StowageError } from '../../../../client/errors.ts';
  import { stowage } from '../../../../shared/ui/api.ts';
  import Thumbnail from '../../../../shared/ui/assets/Thumbnail.svelte';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import { change, describeError } from '../../../../shared/ui/feedback.svelte.ts';
  import type { AssetSummary, BulkResult } from '../../schemas.ts';
  import { report } from './actions.ts';
  import { formatCount } from './summaries.ts';

  let { files, onclose }: { files: AssetSummary[]; onclose(): void } = $props();

  const TYPING_MS = 150;
  const MAX_LISTED = 20;

  let typed = $state('');
  let products: Product[] | undefined = $state.raw();
  let error = $state('');
  const pictures = $derived(files.filter(({ mimeType }) => mimeType.startsWith('image/')));

  $effect(() => {
    const q = typed.trim();
    let isCurrent = true;
    const load = (): Promise<unknown> =>
      stowage.products.list({ q, limit: MAX_LISTED }).then(
        ({ items }) => {
          if (isCurrent) [products, error] = [items, ''];
        },
        (cause) => {
          if (isCurrent) error = describeError(cause);
        },
      );
    const timer = setTimeout(load, q ? TYPING_MS : 0);
    return () => {
      clearTimeout(timer);
      isCurrent = false;
    };
  });

  /** Adds them one at a time, so that the gallery has them in the order of the selection. */
  async function addAll(product: Product, chosen: AssetSummary[]): Promise<void> {
    const result: BulkResult = { done: [], failed: [] };
    for (const [index, { id }] of chosen.entries()) {
      try {
        await stowage.products.addImage(product.id, { assetId: id });
        result.done.push(id);
      } catch (cause) {
        const code = cause instanceof StowageError ? cause.code : 'failed';
        const stopsAll = ['gallery_full', 'connection_failed', 'unauthenticated'].includes(code);
        for (const file of chosen.slice(index, stopsAll ? undefined : index + 1))
          result.failed.push({ id: file.id, code, detail: describeError(cause) });
        if (stopsAll) break;
      }
    }
    report(result, `added to “${product.name}”`);
  }

  function choose(product: Product): void {
    const chosen = pictures;
    flushSync(onclose);
    change(() => addAll(product, chosen));
  }
</script>

<Dialog title="Add to a product" {onclose}>
  {#if pictures.length === 0}
    <p class="notice warning">A product's gallery takes only pictures. Select at least one.</p>
  {:else}
    <!-- biome-ignore lint/a11y/noAutofocus: this is the one field of a modal dialog -->
    <Field label="Product name or SKU" type="search" autofocus maxlength={400} bind:value={typed} />
    <p class="small muted">
      {formatCount(pictures.length, 'picture')} will be added{pictures.length < files.length
        ? ', and the other files left out'
        : ''}. The pictures of a published product are public.
    </p>
    <div class="choices">
      {#if error}
        <p class="notice error" role="alert">{error}</p>
      {:else if !products}
        <p class="muted">Loading…</p>
      {:else}
        {#each products as product (product.id)}
          <button type="button" class="option" onclick={() => choose(product)}>
            <Thumbnail file={product.images[0]} size={36} />
            <span class="grow truncate">{product.name}</span>
            <span class="small muted truncate">{product.sku}</span>
            {#if product.published}
              <span class="badge good">Published</span>
            {/if}
          </button>
        {:else}
          <p class="muted">
            {typed ? 'No product matches.' : 'There are no products yet. Add one under Products.'}
          </p>
        {/each}
      {/if}
    </div>
  {/if}
</Dialog>

<style>
  .choices {
    height: min(17rem, 40dvh);
    overflow-y: auto;
  }

  .option {
    padding-block: 0.3rem;
  }
</style>
