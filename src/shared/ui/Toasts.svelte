<script lang="ts">
  import { dismissToastLater, feedback, holdToast } from './feedback.svelte.ts';

  function undo(): void {
    const { toast } = feedback;
    feedback.toast = undefined;
    toast?.undo?.();
  }

  function undoByKeyboard(event: KeyboardEvent): void {
    const isTyping =
      event.target instanceof Element && event.target.matches('input:not([type=checkbox]), textarea');
    if (!feedback.toast?.undo || isTyping || event.key !== 'z' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    undo();
  }
</script>

<svelte:window onkeydown={undoByKeyboard} />

<div role="status">
  {#if feedback.toast}
    <p class="notice {feedback.toast.tone}">
      {feedback.toast.message}
      {#if feedback.toast.undo}
        <button
          type="button"
          class="button"
          aria-keyshortcuts="Control+Z Meta+Z"
          onclick={undo}
          onfocus={holdToast}
          onpointerenter={holdToast}
          onblur={dismissToastLater}
          onpointerleave={dismissToastLater}
        >
          Undo
        </button>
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
    display: flex;
    align-items: center;
    gap: 0.75rem;
    max-width: 34rem;
    box-shadow: var(--shadow);
    font-weight: 550;
  }

  button {
    min-height: 1.75rem;
    pointer-events: auto;
  }
</style>
