<!-- @component The forms with which people change their own name and password. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import ApiForm from '../ApiForm.svelte';
  import { call } from '../api.ts';
  import Field from '../Field.svelte';
  import { toast } from '../feedback.svelte.ts';
  import { refresh } from '../refresh.ts';

  let { viewer }: { viewer: { name: string; email: string } } = $props();

  let name = $state(untrack(() => viewer.name));
  let passwords = $state({ currentPassword: '', password: '' });

  async function rename(): Promise<void> {
    await call('PATCH', '/api/account', { name });
    await refresh();
    toast('Your name is saved.');
  }

  async function changePassword(): Promise<void> {
    await call('POST', '/api/account/password', { ...passwords });
    passwords = { currentPassword: '', password: '' };
    toast('Your password is changed, and you are signed out everywhere else.');
  }
</script>

<section class="card">
  <ApiForm action="Save name" save={rename}>
    {#snippet children(errors)}
      <Field
        label="Your name"
        name="name"
        autocomplete="name"
        required
        hint="Colleagues see it beside your files."
        error={errors.name}
        bind:value={name}
      />
    {/snippet}
  </ApiForm>
</section>

<section class="card">
  <ApiForm action="Change password" save={changePassword}>
    {#snippet children(errors)}
      <!-- A password manager files the new password under this address. -->
      <input hidden readonly autocomplete="username" value={viewer.email}>
      <Field
        label="Current password"
        name="currentPassword"
        type="password"
        autocomplete="current-password"
        required
        error={errors.currentPassword}
        bind:value={passwords.currentPassword}
      />
      <Field
        label="New password"
        name="password"
        type="password"
        autocomplete="new-password"
        required
        minlength={8}
        hint="At least 8 characters. Your API keys keep working."
        error={errors.password}
        bind:value={passwords.password}
      />
    {/snippet}
  </ApiForm>
</section>
