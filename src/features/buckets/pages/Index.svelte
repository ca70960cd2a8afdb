<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import Plus from '@lucide/svelte/icons/plus';
  import { formatSize } from '../../../shared/lib/bytes.ts';
  import { describeTypes } from '../../../shared/lib/file-types.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import FormDialog from '../../../shared/ui/admin/FormDialog.svelte';
  import ListField from '../../../shared/ui/admin/ListField.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import { remove } from '../../../shared/ui/admin/remove.ts';
  import Select from '../../../shared/ui/admin/Select.svelte';
  import SizeField from '../../../shared/ui/admin/SizeField.svelte';
  import TypesField from '../../../shared/ui/admin/TypesField.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import CopyField from '../../../shared/ui/CopyField.svelte';
  import Field from '../../../shared/ui/Field.svelte';
  import type { Bucket } from '../schemas.ts';

  let { buckets }: { buckets: Bucket[] } = $props();

  /** By `isPublic`, as JSON. */
  const VISIBILITIES: Record<string, string> = {
    false: 'Private: no file has a public URL',
    null: 'Private unless a file is published',
    true: 'Public: new files are public',
  };
  const BLANK: Bucket = {
    id: '',
    name: '',
    isPublic: false,
    allowedTypes: [],
    blockedExtensions: [],
    maxSize: null,
    isShared: false,
    servesByPath: false,
    baseUrl: null,
    keepsVersions: true,
    usesTrash: true,
    createdAt: '',
  };
  let draft = $state({ ...BLANK, visibility: '' });
  let isOpen = $state(false);

  function open(bucket: Bucket): void {
    draft = { ...bucket, visibility: String(bucket.isPublic) };
    isOpen = true;
  }

  function close(): void {
    isOpen = false;
  }

  function save(): Promise<void> {
    const { id, name, visibility, baseUrl: _, createdAt: __, ...rest } = draft;
    const rules = { ...rest, isPublic: JSON.parse(visibility) };
    return id ? call('PATCH', `/api/buckets/${id}`, rules) : call('POST', '/api/buckets', { name, ...rules });
  }
</script>

<AdminPage title="Buckets" lead="Each bucket has its own folders, and its own rules for what goes in.">
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => open(BLANK)}>
      <Plus size={17} />New bucket
    </button>
  {/snippet}
  <ul class="plain-list card rows">
    {#each buckets as bucket (bucket.id)}
      {@const { id, name, isPublic, allowedTypes, blockedExtensions, maxSize } = bucket}
      <Row
        {name}
        badge={bucket.isShared && 'Shared with the team'}
        tone="good"
        facts={[
          VISIBILITIES[String(isPublic)],
          describeTypes(allowedTypes),
          blockedExtensions.length > 0 && `no .${blockedExtensions.join(', .')}`,
          maxSize && `up to ${formatSize(maxSize)}`,
          bucket.servesByPath && 'served by path',
          !bucket.keepsVersions && 'no versions',
          !bucket.usesTrash && 'no trash',
        ]}
        actions={{
          Edit: () => open(bucket),
          Delete:
            name !== 'default' &&
            (() => remove(`/api/buckets/${id}`, name, 'Only an empty bucket can be deleted.')),
        }}
      >
        <Link class="button" href="/uploads?bucket={encodeURIComponent(name)}" aria-label="Files in {name}"
          >Files</Link
        >
      </Row>
    {/each}
  </ul>
</AdminPage>

{#if isOpen}
  <FormDialog title={draft.id ? draft.name : 'New bucket'} {save} onclose={close}>
    {#snippet children(errors)}
      {#if !draft.id}
        <Field label="Name" name="name" required error={errors.name} bind:value={draft.name} />
      {/if}
      <label class="check">
        <input type="checkbox" bind:checked={draft.isShared}>Share with the team: every admin and member can
        see, change and delete all its files
      </label>
      {#if draft.isShared && draft.name === 'default'}
        <p class="notice warning">
          This includes customers' files, and documents that were uploaded for records.
        </p>
      {/if}
      <Select
        label="Visibility"
        choices={['false', 'null', 'true'].map((key) => [key, VISIBILITIES[key] ?? ''])}
        bind:value={draft.visibility}
      />
      {#if draft.id && draft.isPublic !== false && draft.visibility === 'false'}
        <p class="notice warning">Every public URL of this bucket stops working.</p>
      {/if}
      <label class="check">
        <input type="checkbox" bind:checked={draft.servesByPath}>Serve public files at their paths too, which
        others can guess
      </label>
      {#if draft.servesByPath && draft.baseUrl}
        <CopyField label="Base URL" value={draft.baseUrl} />
      {/if}
      <TypesField bind:types={draft.allowedTypes} />
      <ListField label="Blocked extensions" hint="Such as zip, js." bind:words={draft.blockedExtensions} />
      <SizeField label="Largest file" bind:bytes={draft.maxSize} />
      <label class="check">
        <input type="checkbox" bind:checked={draft.keepsVersions}>Keep earlier versions of replaced files
      </label>
      <label class="check">
        <input type="checkbox" bind:checked={draft.usesTrash}>Move deleted files to the trash
      </label>
    {/snippet}
  </FormDialog>
{/if}
