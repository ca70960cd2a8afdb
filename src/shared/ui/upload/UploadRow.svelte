<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import X from '@lucide/svelte/icons/x';
  import { formatSize } from '../../lib/bytes.ts';
  import type { QueueItem } from './item.svelte.ts';
  import { uploads } from './queue.svelte.ts';
  import { formatTimeLeft } from './speed.ts';

  let { item }: { item: QueueItem } = $props();

  const { name, size } = $derived(item.file);
  const isProblem = $derived(item.status === 'failed' || item.status === 'refused');

  function describe(): string {
    if (item.note) return item.note;
    const amount = `${formatSize(item.sent)} of ${formatSize(size)}`;
    if (item.status === 'paused') return `Paused at ${amount}`;
    if (item.status === 'sending') {
      const speed = item.bytesPerSecond;
      if (item.sent >= size) return 'Finishing…';
      return speed > 0
        ? `${amount} · ${formatSize(speed)}/s · ${formatTimeLeft((size - item.sent) / speed)}`
        : amount;
    }
    if (item.status === 'done') return formatSize(size);
    return item.status === 'waiting' ? 'Waiting' : 'Cancelled';
  }
</script>

<li data-status={item.status}>
  <div class="grow">
    <p class="truncate" title={name}>{name}</p>
    {#if item.status === 'sending' || item.status === 'paused'}
      <progress value={item.sent} max={size || 1} aria-label="Progress of {name}"></progress>
    {/if}
    <p class="small muted" class:problem={isProblem} class:warning={!isProblem && item.note}>
      {describe()}
    </p>
  </div>
  {#if item.canPause}
    <button
      type="button"
      class="button icon"
      aria-label="Pause {name}"
      title="Pause"
      onclick={() => item.pause()}
    >
      <Pause size={16} />
    </button>
  {:else if item.status === 'paused'}
    <button
      type="button"
      class="button icon"
      aria-label="Resume {name}"
      title="Resume"
      onclick={() => uploads.retry(item)}
    >
      <Play size={16} />
    </button>
  {/if}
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
