<script lang="ts">
  import { untrack } from 'svelte';
  import FormDialog from '../../../../shared/ui/admin/FormDialog.svelte';
  import ListField from '../../../../shared/ui/admin/ListField.svelte';
  import Select from '../../../../shared/ui/admin/Select.svelte';
  import SizeField from '../../../../shared/ui/admin/SizeField.svelte';
  import { call } from '../../../../shared/ui/api.ts';
  import Field from '../../../../shared/ui/Field.svelte';
  import type { Tag } from '../../schemas.ts';
  import { VISIBILITIES } from './visibilities.ts';

  let { tag, taken, onclose }: { tag: Tag | undefined; taken: string[]; onclose(): void } = $props();

  const draft: Omit<Tag, 'source'> = $state(
    untrack(() => ({ name: '', multiple: true, types: [], maxSize: null, visibility: 'private', ...tag })),
  );

  async function save(): Promise<void> {
    const { name, multiple, types, maxSize, visibility } = draft;
    if (!tag && taken.includes(name)) throw new Error(`There is already a tag named ${name}.`);
    await call('PUT', `/api/attachment-tags/${encodeURIComponent(name)}`, {
      multiple,
      types,
      maxSize,
      visibility,
    });
  }
</script>

<FormDialog title={tag ? `Rules for ${tag.name}` : 'New tag'} {save} {onclose}>
  {#snippet children(errors)}
    {#if !tag}
      <Field
        label="Name"
        name="name"
        required
        hint="Letters, digits, _ and -."
        error={errors.name}
        bind:value={draft.name}
      />
    {/if}
    <ListField
      label="Types"
      hint="Such as image/*, application/pdf. Empty allows any."
      bind:words={draft.types}
    />
    <SizeField label="Largest file" bind:bytes={draft.maxSize} />
    <Select label="Visibility" choices={Object.entries(VISIBILITIES)} bind:value={draft.visibility} />
    {#if tag && draft.visibility === 'public' && tag.visibility !== 'public'}
      <p class="notice warning">Files that are already attached under this tag become public too.</p>
    {/if}
    <label class="check"
      ><input type="checkbox" bind:checked={draft.multiple}>A record can have many files</label
    >
  {/snippet}
</FormDialog>
