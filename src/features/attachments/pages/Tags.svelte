<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { formatBytes } from '../../../shared/lib/bytes.ts';
  import AdminPage from '../../../shared/ui/admin/AdminPage.svelte';
  import Row from '../../../shared/ui/admin/Row.svelte';
  import { call } from '../../../shared/ui/api.ts';
  import { change } from '../../../shared/ui/feedback.svelte.ts';
  import type { Tag } from '../schemas.ts';
  import TagDialog from './parts/TagDialog.svelte';
  import { VISIBILITIES } from './parts/visibilities.ts';

  let { tags }: { tags: Tag[] } = $props();

  let editing: Tag | 'new' | undefined = $state.raw();

  function edit(tag: typeof editing): void {
    editing = tag;
  }
</script>

<AdminPage
  title="Attachment tags"
  lead="Your apps attach files to their own records under a tag. Its rules say what may go there."
>
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => edit('new')}>
      <Plus size={17} />New tag
    </button>
  {/snippet}

  <ul class="plain-list card rows">
    {#each tags as tag (tag.name)}
      <Row
        name={tag.name}
        facts={[
          tag.multiple ? 'Many files' : 'One file',
          tag.types.join(', ') || 'any type',
          tag.maxSize && `up to ${formatBytes(tag.maxSize)}`,
          VISIBILITIES[tag.visibility],
        ]}
        actions={{
          [tag.source === 'added' ? 'Remove' : 'Reset']:
            tag.source !== 'shipped' &&
            (() => change(() => call('DELETE', `/api/attachment-tags/${tag.name}`))),
          Edit: () => edit(tag),
        }}
      />
    {/each}
  </ul>
</AdminPage>

{#if editing}
  <TagDialog
    tag={editing === 'new' ? undefined : editing}
    taken={tags.map((tag) => tag.name)}
    onclose={() => edit(undefined)}
  />
{/if}
