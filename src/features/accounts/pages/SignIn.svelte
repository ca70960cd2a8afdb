<script lang="ts">
  import CentredPage from '../../../shared/ui/CentredPage.svelte';
  import Field from '../../../shared/ui/Field.svelte';
  import ForgottenPassword from '../../../shared/ui/shell/ForgottenPassword.svelte';
  import AccountForm from './parts/AccountForm.svelte';

  let { isSetUp, errors }: { isSetUp: boolean; errors: Record<string, string> } = $props();
</script>

<CentredPage title="Sign in">
  {#if !isSetUp}
    <p class="notice warning">
      There is no admin yet. Open the set-up link that Stowage printed when it started.
    </p>
  {/if}
  <AccountForm action="Sign in" error={errors.form}>
    <Field label="Email" name="email" type="email" autocomplete="username" required error={errors.email} />
    <Field
      label="Password"
      name="password"
      type="password"
      autocomplete="current-password"
      required
      error={errors.password}
    />
  </AccountForm>
  <ForgottenPassword />
</CentredPage>
