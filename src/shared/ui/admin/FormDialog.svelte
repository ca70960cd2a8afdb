<!-- @component A form in a dialog, which brings the page up to date and closes once it is saved. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import ApiForm from '../ApiForm.svelte';
  import Dialog from '../Dialog.svelte';
  import { refresh } from '../refresh.ts';

  interface Props {
    title: string;
    action?: string;
    save(): Promise<unknown>;
    onclose(): void;
    children: Snippet<[errors: Record<string, string | undefined>]>;
  }

  let { title, action = 'Save', save, onclose, children }: Props = $props();

  async function saveAndClose(): Promise<void> {
    await save();
    await refresh();
    onclose();
  }
</script>

<Dialog {title} {onclose}><ApiForm {action} save={saveAndClose} {children} /></Dialog>
