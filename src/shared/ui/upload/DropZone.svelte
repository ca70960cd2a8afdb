<!-- @component Makes the whole window take dropped and pasted files. -->
<script lang="ts">
  import { droppedFiles } from './dropped.ts';

  interface Props {
    label?: string;
    onfiles(files: File[]): unknown;
    /** Told if a dropped folder cannot be read. */
    onerror?(error: unknown): void;
    disabled?: boolean;
    /** Keeps the page visible during a drag, for a page that has drop targets of its own. */
    isSeeThrough?: boolean;
  }

  let {
    label = 'Drop to upload',
    onfiles,
    onerror = (error) => reportError(error),
    disabled = false,
    isSeeThrough = false,
  }: Props = $props();

  // Entering a child fires before leaving its parent, so a count says whether the drag is still here.
  let depth = $state(0);
  // A picture dragged within the page also claims to be a file.
  let isOwnDrag = false;

  function hasFiles(event: DragEvent): boolean {
    return !disabled && !isOwnDrag && Boolean(event.dataTransfer?.types.includes('Files'));
  }

  function track(event: DragEvent, change: number): void {
    if (!hasFiles(event)) return;
    event.preventDefault();
    depth = Math.max(0, depth + change);
  }

  function drop(event: DragEvent): void {
    const transfer = event.dataTransfer;
    track(event, -depth);
    if (transfer && hasFiles(event)) droppedFiles(transfer).then(onfiles).catch(onerror);
    isOwnDrag = false;
  }

  function paste(event: ClipboardEvent): void {
    const files = [...(event.clipboardData?.files ?? [])];
    // Office programs put a picture of copied text beside the text, and a field wants the text.
    const wantsText =
      event.target instanceof Element &&
      event.target.matches('input, textarea') &&
      event.clipboardData?.types.includes('text/plain');
    if (disabled || files.length === 0 || wantsText) return;
    event.preventDefault();
    onfiles(files);
  }
</script>

<svelte:window
  ondragstart={() => {
    isOwnDrag = true;
  }}
  ondragend={() => {
    isOwnDrag = false;
  }}
  ondragenter={(event) => track(event, 1)}
  ondragover={(event) => track(event, 0)}
  ondragleave={(event) => track(event, -1)}
  ondropcapture={() => {
    depth = 0;
  }}
  ondrop={drop}
  onpaste={paste}
/>

{#if depth > 0}
  <div class:see-through={isSeeThrough}><p>{label}</p></div>
{/if}

<style>
  div {
    position: fixed;
    z-index: 20;
    inset: 0.6rem;
    display: grid;
    place-items: center;
    border: 2px dashed var(--accent, #0b6b62);
    border-radius: var(--radius-large, 0.875rem);
    background: color-mix(in srgb, var(--accent-soft, #e1f2ef) 90%, transparent);
    color: var(--accent, #0b6b62);
    font-size: 1.25rem;
    font-weight: 600;
    pointer-events: none;
  }

  .see-through {
    align-items: end;
    padding: 1.5rem;
    background: none;
    font-size: 1rem;
  }

  .see-through p {
    padding: 0.6rem 1.25rem;
    border-radius: 2rem;
    background: var(--accent, #0b6b62);
    color: var(--on-accent, #fff);
  }
</style>
