<script lang="ts">
  import ChevronDown from '@lucide/svelte/icons/chevron-down';
  import ChevronUp from '@lucide/svelte/icons/chevron-up';
  import X from '@lucide/svelte/icons/x';
  import { confirm } from '../feedback.svelte.ts';
  import type { QueueItem } from './item.svelte.ts';
  import { uploads } from './queue.svelte.ts';
  import UploadRow from './UploadRow.svelte';

  const MAX_ROWS = 100;

  let isOpen = $state(true);
  const total = $derived(uploads.items.length);
  const active = $derived(uploads.items.filter((item) => item.isActive).length);
  const done = $derived(uploads.items.filter((item) => item.status === 'done').length);
  const summary = $derived(
    active > 0 ? `Uploading: ${done} of ${total} done` : `${done} of ${total} uploaded`,
  );

  /** Of a long queue, only the rows that most need a look. */
  const rows = $derived(
    total <= MAX_ROWS
      ? uploads.items
      : uploads.items.toSorted((a, b) => urgency(b) - urgency(a)).slice(0, MAX_ROWS),
  );

  function urgency({ status }: QueueItem): number {
    return status === 'sending' ? 3 : status === 'waiting' ? 1 : status === 'done' ? 0 : 2;
  }

  async function dismiss(): Promise<void> {
    const question = {
      title: 'Stop uploading?',
      message: 'Files that have not finished are not saved.',
      action: 'Stop',
    };
    if (active === 0 || (await confirm(question))) uploads.clear();
  }
</script>

<svelte:window onbeforeunload={(event) => active > 0 && event.preventDefault()} />

{#if total > 0}
  <section aria-label="Uploads">
    <div class="top">
      <h2 class="grow" aria-live="polite">{summary}</h2>
      <button
        type="button"
        class="button icon"
        aria-label="List of uploads"
        aria-expanded={isOpen}
        onclick={() => {
          isOpen = !isOpen;
        }}
      >
        {#if isOpen}
          <ChevronDown size={18} />
        {:else}
          <ChevronUp size={18} />
        {/if}
      </button>
      <button type="button" class="button icon" aria-label="Dismiss uploads" onclick={dismiss}>
        <X size={18} />
      </button>
    </div>
    {#if isOpen}
      <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
      <!-- biome-ignore lint/a11y/noNoninteractiveTabindex: the list scrolls, also by keyboard -->
      <ul class="plain-list" tabindex="0" aria-label="Files">
        {#each rows as item (item)}
          <UploadRow {item} />
        {/each}
      </ul>
    {/if}
  </section>
{/if}

<style>
  section {
    position: fixed;
    z-index: 10;
    right: 0.75rem;
    bottom: 0.75rem;
    width: min(24rem, 100vw - 1.5rem);
    overflow: hidden;
    border: 1px solid var(--line);
    border-radius: var(--radius-large);
    background: var(--surface);
    box-shadow: var(--shadow);
  }

  .top {
    display: flex;
    align-items: center;
    padding: 0.5rem 0.6rem 0.5rem 1rem;
  }

  h2 {
    font-size: 0.9375rem;
  }

  ul {
    max-height: 36dvh;
    overflow-y: auto;
    outline-offset: -2px;
  }
</style>
