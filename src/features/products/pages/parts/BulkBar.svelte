<script lang="ts">
  import type { SvelteSet } from 'svelte/reactivity';
  import { pluralise } from '../../../../shared/lib/text.ts';
  import { call, stowage } from '../../../../shared/ui/api.ts';
  import { attempt, change, confirm, toast } from '../../../../shared/ui/feedback.svelte.ts';
  import type { BulkResult } from '../../../library/schemas.ts';
  import type { ProductAction, ProductQuery } from '../../schemas.ts';
  import { inBatches } from './import/requests.ts';

  let { selected, total, query }: { selected: SvelteSet<string>; total: number; query: ProductQuery } =
    $props();

  const BATCH_SIZE = 50;
  const DONE = { publish: 'Published', unpublish: 'Unpublished', delete: 'Deleted' };
  let isBusy = $state(false);

  async function selectAll(): Promise<void> {
    const { q, sku, filter } = query;
    isBusy = true;
    await attempt(async () => {
      let cursor: string | undefined;
      do {
        const page = await stowage.products.list({ q, sku, filter, cursor, limit: 200 });
        for (const { id } of page.items) selected.add(id);
        cursor = page.nextCursor ?? undefined;
      } while (cursor);
    });
    isBusy = false;
  }

  /** Products leave the selection as they are done, so the count shows progress and the failed ones remain. */
  async function applyInBatches(action: ProductAction): Promise<void> {
    const ids = [...selected];
    const failed: BulkResult['failed'] = [];
    for (const batch of inBatches(ids, BATCH_SIZE)) {
      const result = await call<BulkResult>('POST', '/api/products/bulk', { action, ids: batch });
      for (const id of result.done) selected.delete(id);
      failed.push(...result.failed);
    }
    const summary = `${DONE[action]} ${pluralise(ids.length - failed.length, 'product')}.`;
    if (failed[0]) toast(`${summary} ${failed.length} failed. ${failed[0].detail}`, 'error');
    else toast(summary);
  }

  async function apply(action: ProductAction): Promise<void> {
    const question = {
      title: `Delete ${pluralise(selected.size, 'product')}?`,
      message: 'This cannot be undone. Photos that were uploaded for them go to the trash.',
      action: 'Delete',
    };
    if (action === 'delete' && !(await confirm(question))) return;
    isBusy = true;
    await change(() => applyInBatches(action));
    isBusy = false;
  }
</script>

<fieldset class="card row" aria-label="Selected products" disabled={isBusy}>
  <strong role="status">{selected.size} selected{isBusy ? '. Working…' : ''}</strong>
  {#if selected.size < total}
    <button type="button" class="button" onclick={selectAll}>Select all {total}</button>
  {/if}
  <button type="button" class="button" onclick={() => selected.clear()}>Clear</button>
  <span class="grow"></span>
  <button type="button" class="button" onclick={() => apply('publish')}>Publish</button>
  <button type="button" class="button" onclick={() => apply('unpublish')}>Unpublish</button>
  <button type="button" class="button danger" onclick={() => apply('delete')}>Delete</button>
</fieldset>

<style>
  fieldset {
    position: sticky;
    bottom: 1rem;
    min-width: 0;
    margin: 0;
    padding: 0.5rem 1rem;
    box-shadow: var(--shadow);
  }
</style>
