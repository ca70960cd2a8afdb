<!-- @component Follows the fetching of an import's images. -->
<script lang="ts">
  import type { ImageFetchFailure, ImageFetchProgress } from '../../../../client/api.ts';
  import { stowage } from '../../../../shared/ui/api.ts';
  import { attempt, describeError } from '../../../../shared/ui/feedback.svelte.ts';
  import Table from './Table.svelte';
  import { counted } from './words.ts';

  let { importId, title }: { importId: string; title: string } = $props();
  const POLL_MS = 1000;
  const PAGE = 200;

  let progress: ImageFetchProgress | undefined = $state.raw();
  let failures: ImageFetchFailure[] = $state.raw([]);
  let cursor: string | null = $state(null);
  let problem = $state('');

  $effect(() => {
    const id = importId;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isClosed = false;
    async function poll(): Promise<void> {
      try {
        const latest = await stowage.sheets.progress(id, { limit: PAGE });
        if (isClosed) return;
        progress = latest;
        failures = latest.failures.items;
        cursor = latest.failures.nextCursor;
        problem = '';
        if (latest.waiting === 0) return;
      } catch (error) {
        problem = describeError(error);
      }
      if (!isClosed) timer = setTimeout(poll, POLL_MS);
    }
    void poll();
    return () => {
      isClosed = true;
      clearTimeout(timer);
    };
  });

  async function showMore(): Promise<void> {
    const more = await stowage.sheets.progress(importId, { limit: PAGE, cursor: cursor ?? undefined });
    failures = [...failures, ...more.failures.items];
    cursor = more.failures.nextCursor;
  }
</script>

<h2>{title}</h2>
{#if problem}
  <p class="notice error" role="alert">{problem}</p>
{/if}
{#if progress}
  {@const { waiting, fetched, failed } = progress}
  {@const total = waiting + fetched + failed}
  {#if waiting > 0}
    <progress max={total} value={fetched + failed} aria-label="Photos fetched"></progress>
  {/if}
  <p role="status">
    Fetched {fetched.toLocaleString('en')} of {counted(total, 'photo')}.
    {#if failed > 0}
      {failed.toLocaleString('en')} failed. Import the sheet again to retry.
    {/if}
    {#if waiting > 0}
      You can leave this page, and the fetching goes on.
    {/if}
  </p>
  {#if failures.length > 0}
    <Table
      label="Photos that failed"
      headers={['Row', 'SKU', 'Address', 'Problem']}
      rows={failures.map(({ row, sku, url, detail }) => [row, sku ?? '', url, detail])}
    />
  {/if}
  {#if cursor && waiting === 0}
    <div>
      <button type="button" class="button" onclick={() => attempt(showMore)}>Show more failures</button>
    </div>
  {/if}
{:else}
  <p class="muted">Loading…</p>
{/if}

<style>
  progress {
    width: 100%;
    accent-color: var(--accent);
  }
</style>
