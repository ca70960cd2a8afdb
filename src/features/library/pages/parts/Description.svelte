<script lang="ts">
  import { untrack } from 'svelte';
  import ApiForm from '../../../../shared/ui/ApiForm.svelte';
  import { call } from '../../../../shared/ui/api.ts';
  import Field from '../../../../shared/ui/Field.svelte';
  import { toast } from '../../../../shared/ui/feedback.svelte.ts';
  import { refresh } from '../../../../shared/ui/refresh.ts';
  import type { Asset } from '../../../assets/schemas.ts';

  let { asset }: { asset: Asset } = $props();

  const draft = $state(
    untrack(() => ({
      title: asset.title,
      alt: asset.alt,
      tags: asset.tags.join(', '),
      custom: JSON.stringify(asset.customMetadata, null, 2),
    })),
  );

  function readCustom(): unknown {
    try {
      return JSON.parse(draft.custom.trim() || '{}');
    } catch {
      throw new Error('The custom metadata is not valid JSON.');
    }
  }

  async function save(): Promise<void> {
    // A tag given through the API may itself hold a comma.
    const tags = draft.tags === asset.tags.join(', ') ? asset.tags : draft.tags.split(',');
    await call('PATCH', `/api/assets/${asset.id}`, {
      title: draft.title,
      alt: draft.alt,
      tags,
      customMetadata: readCustom(),
    });
    await refresh();
    toast('Saved.');
  }
</script>

<ApiForm action="Save" {save}>
  {#snippet children(errors)}
    <Field label="Title" name="title" error={errors.title} bind:value={draft.title} />
    <Field label="Alt text" name="alt" error={errors.alt} bind:value={draft.alt} />
    <Field
      label="Tags"
      name="tags"
      hint="Separate them with commas."
      error={errors.tags}
      bind:value={draft.tags}
    />
    <label class="field"
      ><span>Custom metadata, as JSON</span
      ><textarea class="input" rows="3" spellcheck="false" bind:value={draft.custom}></textarea></label
    >
  {/snippet}
</ApiForm>
