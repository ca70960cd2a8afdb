<!-- @component The documents of one requirement or, without one, those that are unassigned. -->
<script lang="ts">
  import Images from '@lucide/svelte/icons/images';
  import Trash from '@lucide/svelte/icons/trash-2';
  import Upload from '@lucide/svelte/icons/upload';
  import X from '@lucide/svelte/icons/x';
  import { call } from '../../../../shared/ui/api.ts';
  import LibraryPicker from '../../../../shared/ui/assets/LibraryPicker.svelte';
  import { downloadUrl } from '../../../../shared/ui/assets/links.ts';
  import Thumbnail from '../../../../shared/ui/assets/Thumbnail.svelte';
  import { change, confirm } from '../../../../shared/ui/feedback.svelte.ts';
  import FilePicker from '../../../../shared/ui/upload/FilePicker.svelte';
  import type { DocumentPackage, PackageDocument, Requirement } from '../../schemas.ts';

  let {
    pack,
    requirement,
    onfiles,
  }: { pack: DocumentPackage; requirement: Requirement | undefined; onfiles(files: File[]): void } = $props();

  const path = $derived(`/api/packages/${pack.id}`);
  const requirementId = $derived(requirement?.id ?? null);
  const title = $derived(requirement?.name ?? 'Unassigned');
  const documents = $derived(pack.documents.filter((document) => document.requirementId === requirementId));
  let isPicking = $state(false);

  async function addFromLibrary(assetIds: string[]): Promise<void> {
    for (const assetId of assetIds) await call('POST', `${path}/documents`, { assetId, requirementId });
  }

  async function remove({ id, asset }: PackageDocument): Promise<void> {
    const message = `If “${asset.name}” was uploaded for this package and nothing else uses it, it is deleted.`;
    if (await confirm({ title: 'Remove this document?', message, action: 'Remove document' }))
      await change(() => call('DELETE', `${path}/documents/${id}`));
  }
</script>

<section class="card rows" aria-label={title}>
  <div class="top">
    <h2 class="grow">
      {title}
      {#if requirement?.missing}
        <span class="badge warning">Missing</span>
      {/if}
    </h2>
    <FilePicker class="button icon" label="Upload to {title}" {onfiles}><Upload size={17} /></FilePicker>
    <button
      type="button"
      class="button icon"
      title="From library"
      aria-label="Add to {title} from the library"
      onclick={() => {
        isPicking = true;
      }}
    >
      <Images size={17} />
    </button>
    {#if requirement}
      <button
        type="button"
        class="button icon"
        title="No longer required"
        aria-label="Stop requiring {title}"
        onclick={() => change(() => call('DELETE', `${path}/requirements/${requirementId}`))}
      >
        <X size={17} />
      </button>
    {/if}
  </div>
  {#each documents as document (document.id)}
    <div>
      <Thumbnail file={document.asset} size={40} />
      <a class="grow truncate" href={downloadUrl(document.asset)}>{document.asset.name}</a>
      <select
        class="input small"
        aria-label="Requirement for {document.asset.name}"
        value={requirementId ?? ''}
        onchange={({ currentTarget: { value } }) =>
          change(() => call('PATCH', `${path}/documents/${document.id}`, { requirementId: value }))}
      >
        <option value="">Unassigned</option>
        {#each pack.requirements as option (option.id)}
          <option value={option.id}>{option.name}</option>
        {/each}
      </select>
      <button
        type="button"
        class="button icon"
        title="Remove"
        aria-label="Remove {document.asset.name}"
        onclick={() => remove(document)}
      >
        <Trash size={16} />
      </button>
    </div>
  {/each}
</section>

{#if isPicking}
  <LibraryPicker
    taken={documents.map((document) => document.assetId)}
    onpick={(ids) => change(() => addFromLibrary(ids))}
    onclose={() => {
      isPicking = false;
    }}
  />
{/if}

<style>
  .top {
    gap: 0.25rem;
  }

  select {
    width: clamp(6rem, 22vw, 12rem);
  }
</style>
