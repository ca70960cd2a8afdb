<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { formatSize } from '../../../shared/lib/bytes.ts';
  import { describeTypes } from '../../../shared/lib/file-types.ts';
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
  title="Attachment rules"
  lead="Your apps attach files to their own records, such as an invoice to an order. Each rule says which files fit one purpose."
>
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => edit('new')}>
      <Plus size={17} />New rule
    </button>
  {/snippet}

  <ul class="plain-list card rows">
    {#each tags as tag (tag.name)}
      <Row
        name={tag.name}
        facts={[
          tag.multiple ? 'Many files' : 'One file',
          describeTypes(tag.types) || 'any kind',
          tag.maxSize && `up to ${formatSize(tag.maxSize)}`,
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
