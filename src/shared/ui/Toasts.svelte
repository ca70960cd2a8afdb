<script lang="ts">
  import { feedback } from './feedback.svelte.ts';

  function undo(): void {
    const { toast } = feedback;
    feedback.toast = undefined;
    toast?.undo?.();
  }
</script>

<div role="status">
  {#if feedback.toast}
    <p class="notice {feedback.toast.tone}">
      {feedback.toast.message}
      {#if feedback.toast.undo}
        <button type="button" class="button" onclick={undo}>Undo</button>
      {/if}
    </p>
  {/if}
</div>

<style>
  div {
    position: fixed;
    z-index: 30;
    inset: 0.75rem 1rem auto;
    display: grid;
    justify-items: center;
    pointer-events: none;
  }

  p {
    max-width: 34rem;
    box-shadow: var(--shadow);
    font-weight: 550;
  }

  button {
    min-height: 1.75rem;
    margin-left: 0.5rem;
    pointer-events: auto;
  }
</style>
