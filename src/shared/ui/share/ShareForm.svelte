<!-- @component Asks for a new link's settings. Left as it is, it makes a link that lasts. -->
<script lang="ts">
  import type { NewShare } from '../../../client/api.ts';
  import { FILE_KINDS } from '../../lib/file-types.ts';
  import ApiForm from '../ApiForm.svelte';
  import Checks from '../admin/Checks.svelte';
  import SizeField from '../admin/SizeField.svelte';
  import Field from '../Field.svelte';

  interface Props {
    isFolder: boolean;
    /** Whether visitors get copies of pictures, unless the originals are chosen. */
    hasCopies: boolean;
    create(options: NewShare): Promise<void>;
  }

  let { isFolder, hasCopies, create }: Props = $props();

  const DAY_SECONDS = 86_400;

  let days: number | null = $state(null);
  let password = $state('');
  let maxDownloads: number | null = $state(null);
  let original = $state(false);
  let acceptsUploads = $state(false);
  let hidesFiles = $state(false);
  let maxFiles: number | null = $state(1000);
  let maxSize: number | null = $state(null);
  let kinds: string[] = $state([]);

  async function save(): Promise<void> {
    const upload = {
      hidesFiles,
      maxFiles: maxFiles ?? undefined,
      maxSize: maxSize ?? undefined,
      allowedTypes: kinds.flatMap((kind) => FILE_KINDS[kind] ?? []),
    };
    await create({
      expires: days ? days * DAY_SECONDS : undefined,
      password: password || undefined,
      maxDownloads: maxDownloads ?? undefined,
      original,
      upload: acceptsUploads ? upload : undefined,
    });
    password = '';
  }
</script>

<ApiForm action="Create and copy link" {save}>
  <div class="fields">
    <Field label="Expires in days" type="number" min="1" max="3660" placeholder="Never" bind:value={days} />
    <Field label="Password" placeholder="None" autocomplete="off" maxlength={1000} bind:value={password} />
    <Field label="Download limit" type="number" min="1" placeholder="None" bind:value={maxDownloads} />
  </div>
  {#if hasCopies}
    <label class="check">
      <input type="checkbox" bind:checked={original}>
      Share original photos, with any location in them
    </label>
  {/if}
  {#if isFolder}
    <label class="check"
      ><input type="checkbox" bind:checked={acceptsUploads}>Let visitors upload files</label
    >
  {/if}
  {#if acceptsUploads}
    <div class="stack uploads">
      <label class="check"><input type="checkbox" bind:checked={hidesFiles}>Hide what is in the folder</label>
      <div class="fields">
        <Field label="Number of files" type="number" min="1" max="100000" required bind:value={maxFiles} />
        <SizeField label="Largest file" bind:bytes={maxSize} />
      </div>
      <Checks legend="Only these kinds" choices={Object.keys(FILE_KINDS)} width="7rem" bind:chosen={kinds} />
    </div>
  {/if}
</ApiForm>

<style>
  .fields {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(8rem, 1fr));
    align-items: start;
    gap: 0.75rem;
  }

  .uploads {
    padding-left: 1rem;
    border-left: 2px solid var(--line);
  }
</style>
