<!-- @component Makes the whole window take dropped and pasted files. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { watchWindowDrops } from './window-drops.ts';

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

  let isDragging = $state(false);

  onMount(() =>
    watchWindowDrops({
      isDisabled: () => disabled,
      onDragChange: (value) => {
        isDragging = value;
      },
      onFiles: (files) => onfiles(files),
      onError: (error) => onerror(error),
    }),
  );
</script>

{#if isDragging}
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
