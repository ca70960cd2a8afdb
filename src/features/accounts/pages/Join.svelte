<script lang="ts">
  import CentredPage from '../../../shared/ui/CentredPage.svelte';
  import Field from '../../../shared/ui/Field.svelte';
  import AccountForm from './parts/AccountForm.svelte';

  let {
    organisation,
    email,
    isReset,
    errors,
  }: { organisation: string; email: string | null; isReset: boolean; errors: Record<string, string> } =
    $props();
</script>

<CentredPage title={isReset ? 'Set a new password' : `Join ${organisation}`} lead="This link works once.">
  <AccountForm action={isReset ? 'Save password' : 'Create account'} error={errors.form}>
    {#if !isReset}
      <Field label="Your name" name="name" autocomplete="name" error={errors.name} />
    {/if}
    <Field
      label="Email"
      name="email"
      type="email"
      autocomplete="username"
      required
      value={email ?? ''}
      readonly={email !== null}
      error={errors.email}
    />
    <Field
      label="Password"
      name="password"
      type="password"
      autocomplete="new-password"
      required
      minlength={8}
      hint="At least 8 characters."
      error={errors.password}
    />
  </AccountForm>
</CentredPage>
