<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import X from '@lucide/svelte/icons/x';
  import { formatBytes } from '../../lib/bytes.ts';
  import { type QueueItem, uploads } from './queue.svelte.ts';

  let { item }: { item: QueueItem } = $props();

  const { name, size } = $derived(item.file);
  const isProblem = $derived(item.status === 'failed' || item.status === 'refused');

  function describe(): string {
    if (item.note) return item.note;
    if (item.status === 'sending')
      return item.sent < size ? `${formatBytes(item.sent)} of ${formatBytes(size)}` : 'Finishing…';
    if (item.status === 'done') return formatBytes(size);
    return item.status === 'waiting' ? 'Waiting' : 'Cancelled';
  }
</script>

<li data-status={item.status}>
  <div class="grow">
    <p class="truncate" title={name}>{name}</p>
    {#if item.status === 'sending'}
      <progress value={item.sent} max={size || 1} aria-label="Progress of {name}"></progress>
    {/if}
    <p class="small muted" class:problem={isProblem} class:warning={item.status === 'done' && item.note}>
      {describe()}
    </p>
  </div>
  {#if item.isActive}
    <button
      type="button"
      class="button icon"
      aria-label="Cancel {name}"
      title="Cancel"
      onclick={() => item.cancel()}
    >
      <X size={16} />
    </button>
  {:else if item.status === 'done'}
    <span class="done" role="img" aria-label="Uploaded"><Check size={18} /></span>
  {:else if item.status !== 'refused'}
    <button
      type="button"
      class="button icon"
      aria-label="Retry {name}"
      title="Retry"
      onclick={() => uploads.retry(item)}
    >
      <RotateCw size={16} />
    </button>
  {/if}
</li>

<style>
  li {
    display: flex;
    align-items: center;
    gap: 0.25rem;
    padding: 0.55rem 0.6rem 0.55rem 1rem;
    border-top: 1px solid var(--line);
    font-size: 0.875rem;
  }

  progress {
    display: block;
    width: 100%;
    height: 0.25rem;
    margin: 0.3rem 0;
    overflow: hidden;
    border: 0;
    border-radius: 1rem;
    appearance: none;
    background: var(--sunken);
  }

  progress::-webkit-progress-bar {
    background: var(--sunken);
  }

  progress::-webkit-progress-value {
    background: var(--accent);
  }

  progress::-moz-progress-bar {
    background: var(--accent);
  }

  .problem {
    color: var(--danger);
  }

  .warning {
    color: var(--warning);
  }

  .done {
    display: grid;
    padding: 0.45rem;
    color: var(--accent);
  }
</style>
