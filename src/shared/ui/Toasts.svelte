<script lang="ts">
  import { feedback } from './feedback.svelte.ts';
</script>

<div role="status">
  {#if feedback.toast}
    <p class="notice {feedback.toast.tone}">{feedback.toast.message}</p>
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
</style>
