<script lang="ts">
  import { untrack } from 'svelte';
  import { call } from '../../../../client/http.ts';
  import type { Tag } from '../../../../client/records.ts';
  import { MiB } from '../../../../shared/lib/bytes.ts';
  import ApiForm from '../../../../shared/ui/ApiForm.svelte';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import { refresh } from '../../../../shared/ui/refresh.ts';
  import { VISIBILITIES } from './visibilities.ts';

  let { tag, taken, onclose }: { tag: Tag | undefined; taken: string[]; onclose(): void } = $props();

  const draft = $state(
    untrack(() => ({
      name: tag?.name ?? '',
      multiple: tag?.multiple ?? true,
      types: tag?.types.join(', ') ?? '',
      mebibytes: tag?.maxSize ? tag.maxSize / MiB : null,
      visibility: tag?.visibility ?? 'private',
    })),
  );

  async function save(): Promise<void> {
    const { name, multiple, visibility, mebibytes } = draft;
    if (!tag && taken.includes(name)) throw new Error(`There is already a tag named ${name}.`);
    const types = draft.types
      .toLowerCase()
      .split(/[\s,]+/)
      .filter(Boolean);
    await call('PUT', `/api/attachment-tags/${encodeURIComponent(name)}`, {
      multiple,
      visibility,
      types,
      maxSize: mebibytes ? Math.round(mebibytes * MiB) : null,
    });
    await refresh();
    onclose();
  }
</script>

<Dialog title={tag ? `Rules for ${tag.name}` : 'New tag'} {onclose}>
  <ApiForm action="Save" {save}>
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
      <Field
        label="Types"
        hint="Such as image/*, application/pdf. Empty allows any."
        bind:value={draft.types}
      />
      <Field
        label="Largest file, in MiB"
        type="number"
        min="0"
        step="any"
        hint="Empty sets no limit of its own."
        bind:value={draft.mebibytes}
      />
      <label class="field">
        <span>Visibility</span>
        <select class="input" bind:value={draft.visibility}>
          {#each Object.entries(VISIBILITIES) as [value, text] (value)}
            <option {value}>{text}</option>
          {/each}
        </select>
      </label>
      {#if tag && draft.visibility === 'public' && tag.visibility !== 'public'}
        <p class="notice warning">Files that are already attached under this tag become public too.</p>
      {/if}
      <label class="check"
        ><input type="checkbox" bind:checked={draft.multiple}>A record can have many files</label
      >
    {/snippet}
  </ApiForm>
</Dialog>
