<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { HTMLInputAttributes } from 'svelte/elements';
  import { takePickedFiles } from './dropped.ts';

  interface Props extends HTMLInputAttributes {
    onfiles(files: File[]): unknown;
    /** For a button that shows only an icon. */
    label?: string;
    children: Snippet;
  }

  let { onfiles, label, class: look = 'button', children, multiple = true, ...attributes }: Props = $props();
  let input: HTMLInputElement | undefined = $state();

  function picked(): void {
    const files = input ? takePickedFiles(input) : [];
    if (files.length > 0) onfiles(files);
  }
</script>

<button type="button" class={look} aria-label={label} title={label} onclick={() => input?.click()}>
  {@render children()}
</button>
<input type="file" hidden {multiple} {...attributes} bind:this={input} onchange={picked}>
