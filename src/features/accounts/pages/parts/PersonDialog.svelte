<script lang="ts">
  import { untrack } from 'svelte';
  import FormDialog from '../../../../shared/ui/admin/FormDialog.svelte';
  import Select from '../../../../shared/ui/admin/Select.svelte';
  import { call } from '../../../../shared/ui/api.ts';
  import Field from '../../../../shared/ui/Field.svelte';
  import type { User } from '../../schemas.ts';

  let {
    user,
    plans,
    oninvited,
    onclose,
  }: { user: User | undefined; plans: string[]; oninvited(url: string): void; onclose(): void } = $props();

  const ROLES: [string, string][] = [
    ['member', 'Member: own files, and products'],
    ['customer', 'Customer: one folder'],
    ['admin', 'Admin: everything'],
  ];
  const lastDay = untrack(() => user?.planEndsAt?.slice(0, 10) ?? '');
  const draft = $state(
    untrack(() => ({
      email: '',
      name: user?.name ?? '',
      role: user?.role ?? 'member',
      plan: user?.plan ?? 'unlimited',
      lastDay,
    })),
  );

  async function save(): Promise<void> {
    const { email, name, role, plan } = draft;
    if (!user)
      return oninvited((await call<{ url: string }>('POST', '/api/invitations', { email, role, plan })).url);
    // A billing system's exact time stays, unless the day was changed.
    const planEndsAt =
      draft.lastDay === lastDay ? user.planEndsAt : draft.lastDay ? `${draft.lastDay}T23:59:59Z` : null;
    await call('PATCH', `/api/users/${user.id}`, { name, role, plan, planEndsAt });
  }
</script>

<FormDialog
  title={user ? user.name : 'Invite someone'}
  action={user ? 'Save' : 'Make the link'}
  {save}
  {onclose}
>
  {#snippet children(errors)}
    {#if user}
      <Field label="Name" name="name" required error={errors.name} bind:value={draft.name} />
    {:else}
      <Field
        label="Email"
        name="email"
        type="email"
        hint="Empty lets the person give their own."
        error={errors.email}
        bind:value={draft.email}
      />
    {/if}
    <Select label="Role" choices={ROLES} bind:value={draft.role} />
    <Select label="Plan" choices={plans.map((name) => [name, name])} bind:value={draft.plan} />
    {#if user}
      <Field
        label="Last day of the plan"
        type="date"
        hint="In UTC. Uploads then stop, and files stay readable."
        bind:value={draft.lastDay}
      />
    {/if}
  {/snippet}
</FormDialog>
