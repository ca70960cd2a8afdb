<!-- @component Lists, makes and revokes the S3 keys at `path`, which are a person's or an app's. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import type { NewS3Key, S3Key } from '../../../client/api.ts';
  import ApiForm from '../ApiForm.svelte';
  import { call } from '../api.ts';
  import Field from '../Field.svelte';
  import { attempt, confirm, toast } from '../feedback.svelte.ts';
  import Time from '../Time.svelte';
  import S3Settings from './S3Settings.svelte';

  let { path }: { path: string } = $props();

  let keys: S3Key[] = $state([]);
  let name = $state('');
  let created: NewS3Key | undefined = $state.raw();

  async function load(): Promise<void> {
    keys = (await call<{ items: S3Key[] }>('GET', path)).items;
  }

  async function create(): Promise<void> {
    created = await call<NewS3Key>('POST', path, { name });
    name = '';
    await load();
  }

  async function revoke(key: S3Key): Promise<void> {
    const message = `Programs that use “${key.name}” lose access at once, and the URLs that it signed stop working.`;
    if (!(await confirm({ title: 'Revoke this S3 key?', message, action: 'Revoke key' }))) return;
    await call('DELETE', `${path}/${key.id}`);
    if (created?.id === key.id) created = undefined;
    await load();
    toast('Key revoked.');
  }

  onMount(() => void attempt(load));
</script>

<ApiForm action="Create S3 key" save={create}>
  {#snippet children(errors)}
    <Field
      label="What the S3 key is for"
      name="name"
      placeholder="Nightly backup"
      required
      maxlength={100}
      error={errors.name}
      bind:value={name}
    />
  {/snippet}
</ApiForm>

{#if created}
  {#key created}
    <S3Settings key={created} />
  {/key}
{/if}

{#if keys.length > 0}
  <ul class="plain-list card rows">
    {#each keys as key (key.id)}
      <li>
        <div class="grow">
          <p class="truncate"><strong>{key.name}</strong> <code class="muted">{key.accessKey}</code></p>
          <p class="small muted">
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
