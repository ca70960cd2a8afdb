<script lang="ts">
  import Images from '@lucide/svelte/icons/images';
  import { formatSize } from '../../../../shared/lib/bytes.ts';
  import EmptyState from '../../../../shared/ui/EmptyState.svelte';
  import { takesDrops } from '../../../../shared/ui/upload/checks.ts';
  import type { LibraryProps } from '../../page-props.ts';

  let { library }: { library: LibraryProps } = $props();

  const { isFiltered, isTrash, trail, target } = $derived(library);
</script>

{#if isFiltered}
  <EmptyState icon={Images} title="No file matches">
    <p class="muted">Try fewer words or filters, or look in a folder further up.</p>
  </EmptyState>
{:else if isTrash}
  <EmptyState icon={Images} title="Nothing in the trash">
    <p class="muted">Deleted files wait here, and can be restored.</p>
  </EmptyState>
{:else}
  <EmptyState icon={Images} title={trail.length > 1 ? 'This folder is empty' : 'Your library is empty'}>
    {#if !target.refusal}
      <p class="muted">
        {takesDrops(target) ? 'Drop or paste files and folders here, or choose' : 'Choose'} Upload. Each file
        can be up to {formatSize(target.maxSize)}.
      </p>
      <p class="muted small">Photos get fast copies for the web. The originals are kept as they are.</p>
    {/if}
  </EmptyState>
{/if}
