<!-- @component Shows one file of any kind in all the room of its parent, with arrows, keys and swipe. It calls no API. -->
<script lang="ts">
  import ChevronLeft from '@lucide/svelte/icons/chevron-left';
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import FileIcon from '../assets/FileIcon.svelte';
  import Player from '../assets/Player.svelte';
  import { swipe } from './gestures.ts';
  import { isShortcutFor, type SharpSource, type Viewable } from './viewable.ts';
  import ZoomablePicture from './ZoomablePicture.svelte';

  interface Props {
    file: Viewable;
    /** Leave these out at either end of the list. */
    onprevious?(): void;
    onnext?(): void;
    sharp?: SharpSource;
    /** Called when the file does not load, perhaps because its URL has expired. */
    onfail?(): void;
  }

  let { file, onprevious, onnext, sharp, onfail }: Props = $props();

  let stage: HTMLElement | undefined = $state();
  const content = $derived([file.id, file.version].join());
  const kind = $derived(file.mimeType.split('/')[0]);
  const hasPicture = $derived(
    Object.keys(file.variants).length > 0 || (file.mimeType === 'image/webp' && file.metadata.width),
  );
  const pictureAddress = $derived((file.variants.md?.url ?? file.url).split('?')[0]);

  function go(step: 1 | -1): void {
    (step === 1 ? onnext : onprevious)?.();
  }

  function onkeydown(event: KeyboardEvent): void {
    if (!['ArrowLeft', 'ArrowRight'].includes(event.key) || !isShortcutFor(stage, event)) return;
    event.preventDefault();
    go(event.key === 'ArrowRight' ? 1 : -1);
  }
</script>

<svelte:window {onkeydown} />

<div class="stage" bind:this={stage} {@attach swipe(go)}>
  {#key content}
    {#if kind === 'video' || kind === 'audio'}
      {#if kind === 'audio'}
        <div><FileIcon name={file.name} mimeType={file.mimeType} size={96} /></div>
      {/if}
      <Player {kind} url={file.url} poster={file.variants.md?.url} {onfail}>
        {#snippet failure()}
          <p class="notice warning" role="alert">This file cannot be played here. Download it to play it.</p>
        {/snippet}
      </Player>
    {:else if hasPicture}
      {#key pictureAddress}
        <ZoomablePicture {file} {sharp} {onfail} />
      {/key}
    {:else}
      <div><FileIcon name={file.name} mimeType={file.mimeType} size={96} /></div>
      <p class="muted">There is no preview of this file. Download it to open it.</p>
    {/if}
    {#if file.mimeType === 'application/pdf'}
      <a class="button read" href={file.url} target="_blank" rel="noopener">Read all pages</a>
    {:else if file.mimeType === 'text/plain'}
      <a class="button" href={file.url} target="_blank" rel="noopener">Read in a new tab</a>
    {/if}
  {/key}
  {#if onprevious || onnext}
    <!-- A button with `disabled` would drop the keyboard's focus at the end of the list. -->
    <button
      type="button"
      class="button step previous"
      aria-label="Previous file"
      aria-disabled={!onprevious}
      onclick={() => go(-1)}
    >
      <ChevronLeft size={20} />
    </button>
    <button
      type="button"
      class="button step next"
      aria-label="Next file"
      aria-disabled={!onnext}
      onclick={() => go(1)}
    >
      <ChevronRight size={20} />
    </button>
  {/if}
</div>

<style>
  .stage {
    position: relative;
    display: flex;
    flex-direction: column;
    align-items: center;
    justify-content: center;
    gap: 1rem;
    height: 100%;
    min-height: 0;
    overflow: hidden;
    background: var(--sunken);
    touch-action: pan-y;
  }

  p {
    margin: 0 3.5rem 1rem;
    text-align: center;
  }

  .read {
    position: absolute;
    top: 0.75rem;
    box-shadow: var(--shadow);
  }

  .step {
    position: absolute;
    top: 50%;
    width: 2.5rem;
    height: 2.5rem;
    padding: 0;
    border-radius: 50%;
    translate: 0 -50%;
  }

  .step[aria-disabled="true"] {
    opacity: 0.3;
    cursor: default;
  }

  .previous {
    left: 0.75rem;
  }

  .next {
    right: 0.75rem;
  }
</style>
