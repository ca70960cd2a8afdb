<script lang="ts">
  import Dialog from './Dialog.svelte';
  import { feedback } from './feedback.svelte.ts';

  const answer = (yes: boolean): void => feedback.question?.answer(yes);
</script>

{#if feedback.question}
  <Dialog title={feedback.question.title} onclose={() => answer(false)}>
    <p>{feedback.question.message}</p>
    <div class="row end">
      <button type="button" class="button" onclick={() => answer(false)}>Cancel</button>
      <button type="button" class="button danger" onclick={() => answer(true)}>
        {feedback.question.action}
      </button>
    </div>
  </Dialog>
{/if}

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
