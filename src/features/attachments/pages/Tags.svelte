<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { call } from '../../../client/http.ts';
  import type { Tag } from '../../../client/records.ts';
  import { formatBytes } from '../../../shared/lib/bytes.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import { change } from '../../../shared/ui/feedback.svelte.ts';
  import TagDialog from './parts/TagDialog.svelte';
  import { VISIBILITIES } from './parts/visibilities.ts';

  let { tags }: { tags: Tag[] } = $props();

  let editing: Tag | 'new' | undefined = $state.raw();

  function edit(tag: typeof editing): void {
    editing = tag;
  }

  function describe({ multiple, types, maxSize, visibility }: Tag): string {
    const facts = [
      multiple ? 'Many files' : 'One file',
      types.join(', ') || 'any type',
      maxSize && `up to ${formatBytes(maxSize)}`,
      VISIBILITIES[visibility],
    ];
    return facts.filter(Boolean).join(' · ');
  }
</script>

<AppPage
  title="Attachment tags"
  lead="Your apps attach files to their own records under a tag. Its rules say what may go there."
  narrow
>
  {#snippet actions()}
    <button type="button" class="button primary" onclick={() => edit('new')}>
      <Plus size={17} />New tag
    </button>
  {/snippet}

  <ul class="plain-list card rows">
    {#each tags as tag (tag.name)}
      <li>
        <div class="grow">
          <p class="truncate"><strong>{tag.name}</strong></p>
          <p class="small muted">{describe(tag)}</p>
        </div>
        {#if tag.source !== 'shipped'}
          {@const verb = tag.source === 'added' ? 'Remove' : 'Reset'}
          <button
            type="button"
            class="button"
            aria-label="{verb} {tag.name}"
            onclick={() => change(() => call('DELETE', `/api/attachment-tags/${tag.name}`))}
          >
            {verb}
          </button>
        {/if}
        <button type="button" class="button" aria-label="Edit {tag.name}" onclick={() => edit(tag)}>
          Edit
        </button>
      </li>
    {/each}
  </ul>
</AppPage>

{#if editing}
  <TagDialog
    tag={editing === 'new' ? undefined : editing}
    taken={tags.map((tag) => tag.name)}
    onclose={() => edit(undefined)}
  />
{/if}
