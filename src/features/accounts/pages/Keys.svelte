<script lang="ts">
  import KeyRound from '@lucide/svelte/icons/key-round';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import S3Keys from '../../../shared/ui/admin/S3Keys.svelte';
  import Select from '../../../shared/ui/admin/Select.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import CopyField from '../../../shared/ui/CopyField.svelte';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import Field from '../../../shared/ui/Field.svelte';
  import { attempt, confirm, toast } from '../../../shared/ui/feedback.svelte.ts';
  import { refresh } from '../../../shared/ui/refresh.ts';
  import Time from '../../../shared/ui/Time.svelte';
  import type { KeyScope } from '../../_core/auth/schemas.ts';
  import type { ApiKey, NewApiKey } from '../schemas.ts';

  let { keys, appUrl, isAdmin }: { keys: ApiKey[]; appUrl: string; isAdmin: boolean } = $props();

  const SCOPES: [KeyScope, string][] = [
    ['full', 'Files and administration'],
    ['files', 'Files only'],
  ];

  let name = $state('');
  let scope = $state('full');
  let isBusy = $state(false);
  let created: NewApiKey | undefined = $state();

  async function create(event: SubmitEvent): Promise<void> {
    event.preventDefault();
    isBusy = true;
    await attempt(async () => {
      created = await call('POST', '/api/keys', { name, scope });
      name = '';
      await refresh();
    });
    isBusy = false;
  }

  async function revoke(key: ApiKey): Promise<void> {
    const message = `Programs that use “${key.name}” lose access at once. Invitations and reset links that it made stop working.`;
    if (!(await confirm({ title: 'Revoke this key?', message, action: 'Revoke key' }))) return;
    await call('DELETE', `/api/keys/${key.id}`);
    if (created?.id === key.id) created = undefined;
    await refresh();
    toast('Key revoked.');
  }
</script>

<AppPage title="API keys" lead="A key lets a program act as you." narrow>
  {#snippet actions()}
    <a class="button" href="/api/docs">API reference</a>
  {/snippet}
  <form class="card row" onsubmit={create}>
    <div class="grow">
      <Field label="Name of the new key" placeholder="Web shop" required maxlength={100} bind:value={name} />
    </div>
    {#if isAdmin}
      <Select label="Access" choices={SCOPES} bind:value={scope} />
    {/if}
    <button type="submit" class="button primary" disabled={isBusy}>Create key</button>
  </form>

  {#if created}
    <section class="card stack" aria-label="New key">
      <p class="notice good" role="status">Copy this key now. It is not shown again.</p>
      <CopyField label="API key" value={created.key} />
      <p class="muted">Try it from a terminal:</p>
      <CopyField
        label="Example command"
        value={`curl -H "Authorization: Bearer ${created.key}" -F file=@photo.jpg ${appUrl}/api/uploads`}
      />
    </section>
  {/if}

  {#if keys.length === 0}
    <EmptyState icon={KeyRound} title="No keys yet">
      <p class="muted">Create one above for each program that uploads or reads files.</p>
    </EmptyState>
  {:else}
    <ul class="plain-list card rows">
      {#each keys as key (key.id)}
        <li>
          <div class="grow">
            <p class="truncate"><strong>{key.name}</strong> <code class="muted">{key.prefix}…</code></p>
            <p class="small muted">
              {key.scope === 'files' ? 'Files only.' : ''}
              {key.lastUsedAt ? 'Last used' : 'Never used. Created'}
              <Time value={key.lastUsedAt ?? key.createdAt} />
            </p>
          </div>
          <button
            type="button"
            class="button danger"
            aria-label="Revoke {key.name}"
            onclick={() => attempt(() => revoke(key))}
          >
            Revoke
          </button>
        </li>
      {/each}
    </ul>
  {/if}

  <section class="stack" aria-labelledby="s3-keys">
    <h2 id="s3-keys">S3 keys</h2>
    <p class="muted">
      For a framework or a tool that already works with Amazon S3. It gets the same files as you.
    </p>
    <S3Keys path="/api/s3-keys" />
  </section>
</AppPage>

<style>
  form {
    align-items: end;
  }

  form .grow {
    min-width: 12rem;
  }
</style>
