<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy';
  import { toast } from './feedback.svelte.ts';

  let { label, value, action = 'Copy' }: { label: string; value: string; action?: string } = $props();
  let input: HTMLInputElement | undefined = $state();

  async function copy(): Promise<void> {
    input?.select();
    try {
      await navigator.clipboard.writeText(value);
    } catch {
      // The clipboard API is missing on plain HTTP, where the older command still works.
      if (!document.execCommand('copy'))
        return toast('The text is selected. Press Ctrl+C to copy it.', 'error');
    }
    toast('Copied.');
  }
</script>

<div>
  <input class="input" readonly {value} aria-label={label} bind:this={input}>
  <button type="button" class="button" onclick={copy}><Copy size={16} />{action}</button>
</div>

<style>
  div {
    display: flex;
    gap: 0.5rem;
  }

  input {
    min-width: 0;
    font: var(--small) var(--mono);
  }
</style>
