<script lang="ts">
  import { tick } from 'svelte';
  import { Connection } from '../../../client/connection.ts';
  import ApiForm from '../ApiForm.svelte';
  import Dialog from '../Dialog.svelte';
  import Field from '../Field.svelte';
  import ForgottenPassword from './ForgottenPassword.svelte';

  let { email, onclose }: { email: string; onclose(isSignedIn: boolean): void } = $props();

  let password = $state('');

  function focus(input: HTMLElement): void {
    // The dialog opens after its content has been mounted.
    tick().then(() => input.focus());
  }

  async function save(): Promise<void> {
    await new Connection({ url: '' }).call('POST', '/api/session', { email, password });
    onclose(true);
  }
</script>

<Dialog title="Sign in again" onclose={() => onclose(false)}>
  <p>Your session has ended. Sign in to carry on where you were, with everything that you typed.</p>
  <ApiForm action="Sign in" {save}>
    <Field label="Email" type="email" autocomplete="username" readonly value={email} />
    <Field
      label="Password"
      type="password"
      autocomplete="current-password"
      required
      {@attach focus}
      bind:value={password}
    />
  </ApiForm>
  <ForgottenPassword />
  <a class="small" href="/sign-in">Use another account</a>
</Dialog>
