<script lang="ts">
  import Blocks from '@lucide/svelte/icons/blocks';
  import Plus from '@lucide/svelte/icons/plus';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Checks from '../../../shared/ui/admin/Checks.svelte';
  import FormDialog from '../../../shared/ui/admin/FormDialog.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import { remove } from '../../../shared/ui/admin/remove.ts';
  import S3Keys from '../../../shared/ui/admin/S3Keys.svelte';
  import Select from '../../../shared/ui/admin/Select.svelte';
  import ShownOnce from '../../../shared/ui/admin/ShownOnce.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import Dialog from '../../../shared/ui/Dialog.svelte';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import Field from '../../../shared/ui/Field.svelte';
  import { attempt, confirm } from '../../../shared/ui/feedback.svelte.ts';
  import type { App, NewApp } from '../schemas.ts';

  let { apps, buckets, plans, appUrl }: { apps: App[]; buckets: string[]; plans: string[]; appUrl: string } =
    $props();

  const BLANK = {
    id: '',
    name: '',
    plan: 'unlimited',
    scopes: ['read', 'write'],
    hasAll: true,
    chosen: [] as string[],
  };
  let draft = $state(BLANK);
  let isOpen = $state(false);
  let showsKeysFor: App | undefined = $state.raw();
  let issued: NewApp | undefined = $state.raw();

  function open(app?: App): void {
    draft = app ? { ...app, hasAll: app.buckets === null, chosen: app.buckets ?? [] } : { ...BLANK };
    isOpen = true;
  }

  function close(): void {
    isOpen = false;
  }

  async function save(): Promise<void> {
    const { id, name, plan, scopes, hasAll, chosen } = draft;
    const body = { name, plan, scopes, buckets: hasAll ? null : chosen };
    if (id) await call('PATCH', `/api/apps/${id}`, body);
    else issued = await call('POST', '/api/apps', body);
  }

  async function rotate({ id, name }: App): Promise<void> {
    const message = 'The old secret and its tokens stop working at once.';
    if (await confirm({ title: `A new secret for ${name}?`, message, action: 'Make the secret' }))
      issued = await call('POST', `/api/apps/${id}/secret`);
  }
</script>

<AdminPage title="Apps" lead="An app trades its client id and secret for short-lived tokens, by OAuth 2.">
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => open()}><Plus size={17} />New app</button>
  {/snippet}
  {#if issued}
    {#key issued}
      <ShownOnce
        notice="Copy the secret now. It is not shown again."
        values={{
          'Client id': issued.clientId,
          'Client secret': issued.clientSecret,
          'Token endpoint': `${appUrl}/oauth/token`,
        }}
      />
    {/key}
  {/if}
  {#if apps.length === 0}
    <EmptyState icon={Blocks} title="No apps yet">
      <p class="muted">Add one for each program that should reach some buckets and no others.</p>
    </EmptyState>
  {:else}
    <ul class="plain-list card rows">
      {#each apps as app (app.id)}
        <Row
          name={app.name}
          facts={[
            app.scopes.join(', '),
            app.buckets ? app.buckets.join(', ') || 'no bucket' : 'every bucket',
            `${app.plan} plan`,
            app.clientId,
          ]}
          actions={{
            Edit: () => open(app),
            'New secret': () => attempt(() => rotate(app)),
            'S3 keys': () => (showsKeysFor = app),
            Delete: () =>
              remove(`/api/apps/${app.id}`, app.name, 'Its tokens stop working at once. Its files stay.'),
          }}
        />
      {/each}
    </ul>
  {/if}
</AdminPage>

{#if showsKeysFor}
  <Dialog title="S3 keys of {showsKeysFor.name}" width="36rem" onclose={() => (showsKeysFor = undefined)}>
    <p class="muted">Each has the app’s scopes, buckets and plan.</p>
    <S3Keys path="/api/apps/{showsKeysFor.id}/s3-keys" />
  </Dialog>
{/if}

{#if isOpen}
  <FormDialog title={draft.id ? 'Edit app' : 'New app'} {save} onclose={close}>
    {#snippet children(errors)}
      <Field label="Name" name="name" required error={errors.name} bind:value={draft.name} />
      <Checks legend="It may" choices={['read', 'write', 'delete']} bind:chosen={draft.scopes} />
      <label class="check"><input type="checkbox" bind:checked={draft.hasAll}>In every bucket</label>
      {#if !draft.hasAll}
        <Checks legend="Buckets" choices={buckets} bind:chosen={draft.chosen} />
      {/if}
      <Select label="Plan" choices={plans.map((plan) => [plan, plan])} bind:value={draft.plan} />
      <p class="small muted">Each of the app’s end users has the plan’s quota and rate to themselves.</p>
    {/snippet}
  </FormDialog>
{/if}
