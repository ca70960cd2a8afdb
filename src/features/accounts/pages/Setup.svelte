<script lang="ts">
  import CentredPage from '../../../shared/ui/CentredPage.svelte';
  import Field from '../../../shared/ui/Field.svelte';
  import AccountForm from './parts/AccountForm.svelte';

  let { errors }: { errors: Record<string, string> } = $props();
</script>

<CentredPage title="Welcome to Stowage" lead="Create the first admin account. This link then stops working.">
  <AccountForm action="Create account" error={errors.form}>
    <Field label="Your name" name="name" autocomplete="name" error={errors.name} />
    <Field label="Email" name="email" type="email" autocomplete="username" required error={errors.email} />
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
    <Field
      label="Organisation"
      name="organisation"
      autocomplete="organization"
      hint="Optional: your company or team."
      error={errors.organisation}
    />
  </AccountForm>
</CentredPage>
