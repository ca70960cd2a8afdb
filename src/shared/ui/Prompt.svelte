<!-- @component Asks for one line of text, and stays open with the reason if saving it fails. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import ApiForm from './ApiForm.svelte';
  import Dialog from './Dialog.svelte';
  import Field from './Field.svelte';
  import { feedback, type Request } from './feedback.svelte.ts';
  import { refresh } from './refresh.ts';

  let { request }: { request: Request } = $props();

  let value = $state(untrack(() => request.value ?? ''));

  function close(): void {
    feedback.request = undefined;
  }

  async function save(): Promise<void> {
    await request.save(value);
    close();
    await refresh();
  }
</script>

<Dialog title={request.title} onclose={close}>
  <ApiForm action={request.action} {save}>
    <!-- biome-ignore lint/a11y/noAutofocus: this is the one field of a modal dialog -->
    <Field label={request.label} hint={request.hint} autofocus autocomplete="off" bind:value />
  </ApiForm>
</Dialog>
