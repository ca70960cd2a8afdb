<script lang="ts">
  import { refresh } from '../../../../../shared/ui/refresh.ts';
  import { closeImport, startUpload } from './current.svelte.ts';
  import PagedList from './PagedList.svelte';
  import type { Preview } from './preview.svelte.ts';
  import type { ImportRun } from './run.svelte.ts';

  let { preview, run }: { preview: Preview; run: ImportRun } = $props();

  const TITLES = {
    running: 'Uploading',
    stopped: 'The import has stopped',
    finished: 'The import is finished',
  };

  async function close(): Promise<void> {
    await refresh();
    closeImport();
  }
</script>

<div class="card stack">
  <h2 aria-live="polite">{TITLES[run.status]}</h2>
  <progress max={run.total} value={run.handled} aria-label="Photos handled"></progress>
  <p>
    {run.handled} of {run.total}: {run.counts.added} added, {run.counts.replaced} replaced,
    {run.counts.identical} already there, {run.failures.length} failed.
  </p>
  {#if run.interruption}
    <p class="notice error" role="alert">{run.interruption}</p>
  {/if}
  <div class="row end">
    {#if run.status === 'running'}
      <p class="grow muted">
        Keep this tab open. If it closes, drop the same files again to finish the rest.
      </p>
      <button type="button" class="button" onclick={() => run.stop()}>Stop</button>
    {:else}
      {#if run.status === 'stopped' || run.failures.length > 0}
        <button type="button" class="button" onclick={() => startUpload(preview)}>
          {run.status === 'stopped' ? 'Continue' : 'Try again'}
        </button>
      {/if}
      <button type="button" class="button primary" onclick={close}>Show products</button>
    {/if}
  </div>
</div>

<PagedList title="Failed" tone="error" items={run.failures}>
  {#snippet row({ path, reason })}
    <p>{path}<br><span class="small muted">{reason}</span></p>
  {/snippet}
</PagedList>

<style>
  progress {
    width: 100%;
    accent-color: var(--accent);
  }
</style>
