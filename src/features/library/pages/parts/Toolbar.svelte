<script lang="ts">
  import FolderPlus from '@lucide/svelte/icons/folder-plus';
  import Share from '@lucide/svelte/icons/share-2';
  import Upload from '@lucide/svelte/icons/upload';
  import { change } from '../../../../shared/ui/feedback.svelte.ts';
  import FilePicker from '../../../../shared/ui/upload/FilePicker.svelte';
  import type { LibraryProps } from '../../page-props.ts';
  import { emptyTrash } from './actions.ts';
  import { newFolder } from './folder-actions.ts';
  import type { Listing } from './listing.svelte.ts';
  import { shareFolder } from './menus.svelte.ts';
  import { uploadInto } from './upload.ts';

  let { library, listing }: { library: LibraryProps; listing: Listing } = $props();

  const { isTrash, path, trail, target } = $derived(library);
</script>

<div class="row">
  {#if isTrash}
    <button
      type="button"
      class="button danger"
      disabled={listing.files.length === 0}
      onclick={() => change(() => emptyTrash(listing))}
    >
      {library.isFiltered ? 'Delete all matches' : 'Empty trash'}
    </button>
  {:else}
    {#if trail.length > 1}
      <button type="button" class="button" aria-label="Share this folder" onclick={() => shareFolder(path)}>
        <Share size={17} /><span>Share</span>
      </button>
    {/if}
    <button type="button" class="button" aria-label="New folder" onclick={() => newFolder(path)}>
      <FolderPlus size={17} /><span>New folder</span>
    </button>
    {#if !target.refusal}
      <FilePicker class="button primary" label="Upload" onfiles={(files) => uploadInto(path, files)}>
        <Upload size={17} /><span>Upload</span>
      </FilePicker>
    {/if}
  {/if}
</div>

<style>
  @media (width < 40rem) {
    span {
      display: none;
    }

    div :global(.button) {
      padding-inline: 0.65rem;
    }
  }
</style>
