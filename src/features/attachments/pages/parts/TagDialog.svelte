<script lang="ts">
  import { untrack } from 'svelte';
  import FormDialog from '../../../../shared/ui/admin/FormDialog.svelte';
  import Select from '../../../../shared/ui/admin/Select.svelte';
  import SizeField from '../../../../shared/ui/admin/SizeField.svelte';
  import TypesField from '../../../../shared/ui/admin/TypesField.svelte';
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
    if (!tag && taken.includes(name)) throw new Error(`There is already a rule named ${name}.`);
    await call('PUT', `/api/attachment-tags/${encodeURIComponent(name)}`, {
      multiple,
      types,
      maxSize,
      visibility,
    });
  }
</script>

<FormDialog title={tag ? `The rule ${tag.name}` : 'New rule'} {save} {onclose}>
  {#snippet children(errors)}
    {#if !tag}
      <Field
        label="Name"
        name="name"
        required
        hint="Apps use it in their calls. Letters, digits, _ and -."
        error={errors.name}
        bind:value={draft.name}
      />
    {/if}
    <TypesField bind:types={draft.types} />
    <SizeField label="Largest file" bind:bytes={draft.maxSize} />
    <Select label="Visibility" choices={Object.entries(VISIBILITIES)} bind:value={draft.visibility} />
    {#if tag && draft.visibility === 'public' && tag.visibility !== 'public'}
      <p class="notice warning">Files that are already attached under this rule become public too.</p>
    {/if}
    <label class="check"
      ><input type="checkbox" bind:checked={draft.multiple}>A record can have many files</label
    >
  {/snippet}
</FormDialog>
