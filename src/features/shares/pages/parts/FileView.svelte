<!-- @component One shared file, filling the window. Without scripts it is a picture with plain links. -->
<script lang="ts">
  import { router } from '@inertiajs/svelte';
  import Download from '@lucide/svelte/icons/download';
  import X from '@lucide/svelte/icons/x';
  import { onMount } from 'svelte';
  import { formatSize } from '../../../../shared/lib/bytes.ts';
  import FileIcon from '../../../../shared/ui/assets/FileIcon.svelte';
  import type StageComponent from '../../../../shared/ui/viewer/Stage.svelte';
  import type { SharedFile } from '../../visitors/page-props.ts';

  interface Props {
    file: SharedFile;
    previousHref?: string;
    nextHref?: string;
    closeHref?: string;
    onclose?(): void;
  }

  let { file, previousHref, nextHref, closeHref, onclose }: Props = $props();

  let Stage: typeof StageComponent | undefined = $state();
  let heading: HTMLElement | undefined = $state();

  onMount(async () => {
    if (closeHref) heading?.focus();
    Stage = (await import('../../../../shared/ui/viewer/Stage.svelte')).default;
  });

  /** A step replaces the history entry, so that Back closes the viewer. */
  function stepTo(href: string | undefined): (() => void) | undefined {
    return href
      ? () => router.visit(href, { replace: true, preserveState: true, preserveScroll: true, only: ['view'] })
      : undefined;
  }

  function close(event: Event): void {
    event.preventDefault();
    onclose?.();
  }
</script>

<svelte:window onkeydown={(event) => event.key === 'Escape' && close(event)} />

<main>
  <header>
    <div class="grow">
      <h1 class="truncate" tabindex="-1" bind:this={heading}>{file.name}</h1>
      {#if file.size !== undefined}
        <p class="small muted">{formatSize(file.size)}</p>
      {/if}
    </div>
    <a class="button primary" href={file.downloadUrl} rel="nofollow"><Download size={16} />Download</a>
    {#if closeHref}
      <a class="button icon" href={closeHref} aria-label="Close" onclick={close}><X size={20} /></a>
    {/if}
  </header>
  {#if Stage}
    <Stage {file} onprevious={stepTo(previousHref)} onnext={stepTo(nextHref)} />
  {:else}
    <div class="plain">
      {#if file.variants.md}
        <img src={file.variants.md.url} alt={file.alt || file.name}>
      {:else}
        <FileIcon name={file.name} mimeType={file.mimeType} size={96} />
      {/if}
      <div class="row">
        {#if previousHref}
          <a class="button" href={previousHref} rel="prev">Previous</a>
        {/if}
        {#if nextHref}
          <a class="button" href={nextHref} rel="next">Next</a>
        {/if}
      </div>
    </div>
  {/if}
</main>

<style>
  main {
    position: fixed;
    z-index: 10;
    inset: 0;
    display: grid;
    grid-template: auto minmax(0, 1fr) / minmax(0, 1fr);
    background: var(--page);
  }

  header {
    display: flex;
    align-items: center;
    gap: 0.75rem;
    padding: 0.6rem var(--gutter);
  }

  h1 {
    font-size: 1rem;
    outline: none;
  }

  .plain {
    position: relative;
    display: flex;
    align-items: center;
    justify-content: center;
    background: var(--sunken);
  }

  img {
    max-width: 100%;
    max-height: 100%;
  }

  .row {
    position: absolute;
    bottom: 0.75rem;
  }
</style>
