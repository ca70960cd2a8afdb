<!-- @component A form that calls the API, and shows a refusal beside the field that it names. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { StowageError } from '../../client/errors.ts';
  import { describeError } from './feedback.svelte.ts';

  interface Props {
    action: string;
    save(): Promise<unknown>;
    children: Snippet<[errors: Record<string, string | undefined>]>;
  }

  let { action, save, children }: Props = $props();

  let errors: Record<string, string | undefined> = $state({});
  let isBusy = $state(false);

  async function submit(event: SubmitEvent & { currentTarget: HTMLFormElement }): Promise<void> {
    event.preventDefault();
    const { elements } = event.currentTarget;
    isBusy = true;
    errors = {};
    try {
      await save();
    } catch (error) {
      const field = String(error instanceof StowageError && error.details.field);
      errors = { [elements.namedItem(field) ? field : 'form']: describeError(error) };
    }
    isBusy = false;
  }
</script>

<form class="stack" onsubmit={submit}>
  {@render children(errors)}
  {#if errors.form}
    <p class="notice error" role="alert">{errors.form}</p>
  {/if}
  <div class="row end submit">
    <button type="submit" class="button primary" disabled={isBusy}>{action}</button>
  </div>
</form>

<style>
  /* A long form scrolls inside its dialog, and the button stays in sight. */
  :global(dialog) .submit {
    position: sticky;
    bottom: 0;
    margin-block: -0.5rem;
    padding-block: 0.5rem;
    background: var(--surface);
  }
</style>
