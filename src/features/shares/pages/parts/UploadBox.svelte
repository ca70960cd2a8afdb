<!-- @component Takes a visitor's files, with progress. Without scripts it is a plain form for one file. -->
<script lang="ts">
  import Upload from '@lucide/svelte/icons/upload';
  import { onMount } from 'svelte';
  import { formatSize } from '../../../../shared/lib/bytes.ts';
  import { describeTypes } from '../../../../shared/lib/file-types.ts';
  import DropZone from '../../../../shared/ui/upload/DropZone.svelte';
  import FilePicker from '../../../../shared/ui/upload/FilePicker.svelte';
  import type { UploadOffer } from '../../visitors/page-props.ts';
  import { queue } from './send-queue.svelte.ts';

  let { base, name, offer }: { base: string; name: string; offer: UploadOffer } = $props();

  const add = (files: File[]): void => queue.add(files, { base, maxSize: offer.maxSize });

  let inBrowser = $state(false);
  onMount(() => {
    inBrowser = true;
  });
</script>

<svelte:window onbeforeunload={(event) => queue.isBusy && event.preventDefault()} />
<DropZone onfiles={add} disabled={offer.filesLeft === 0} />

<section class="card stack" aria-label="Upload">
  {#if offer.filesLeft === 0}
    <p>This link accepts no more files. Ask the sender for a new one.</p>
  {:else}
    <div class="row">
      <div class="about">
        <h2>Add files to {name}</h2>
        <p class="small muted">
          Up to {offer.filesLeft} more, each at most {formatSize(offer.maxSize)}.
          {offer.allowedTypes.length > 0 ? `Only: ${describeTypes(offer.allowedTypes)}.` : ''}
          {inBrowser ? 'You can also drop them on this page.' : ''}
        </p>
      </div>
      {#if inBrowser}
        <FilePicker class="button primary" onfiles={add}><Upload size={16} />Choose files</FilePicker>
      {:else}
        <form class="row" method="post" action="{base}/uploads" enctype="multipart/form-data">
          <input type="file" name="file" aria-label="File" required>
          <button type="submit" class="button primary">Upload</button>
        </form>
      {/if}
    </div>
  {/if}
  {#if queue.items.length > 0}
    <p role="status">{queue.count('done')} of {queue.items.length} uploaded.</p>
    <ul class="plain-list" aria-label="Your files">
      {#each queue.items as item (item)}
        <li class="row">
          <span class="grow truncate">{item.file.name}</span>
          {#if item.state === 'done'}
            <span class="badge good">Uploaded</span>
          {:else if item.state === 'failed'}
            <button
              type="button"
              class="button"
              aria-label="Try again: {item.file.name}"
              onclick={() => queue.retry(item)}
            >
              Try again
            </button>
            <p class="notice error" role="alert">{item.error}</p>
          {:else}
            <progress max={item.file.size || 1} value={item.sent} aria-label={item.file.name}></progress>
          {/if}
        </li>
      {/each}
    </ul>
  {/if}
</section>

<style>
  .about {
    flex: 1 1 16rem;
  }

  li {
    padding: 0.4rem 0;
    border-top: 1px solid var(--line);
  }

  .notice {
    width: 100%;
  }

  progress {
    accent-color: var(--accent);
  }
</style>
