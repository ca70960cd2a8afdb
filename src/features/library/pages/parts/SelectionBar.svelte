<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { change, prompt } from '../../../../shared/ui/feedback.svelte.ts';
  import { act } from './actions.ts';

  let { ids, path, isTrash, onclear }: { ids: string[]; path: string; isTrash: boolean; onclear(): void } =
    $props();

  function move(): void {
    const chosen = ids;
    const hint = 'Such as trips/2026. It is made if it is new; empty is the top.';
    prompt({
      title: 'Move files',
      label: 'Folder',
      hint,
      value: path,
      action: 'Move files',
      save: (to) => act('move', chosen, { path: to }),
    });
  }

  function tag(): void {
    const chosen = ids;
    prompt({
      title: 'Add tags',
      label: 'Tags',
      hint: 'Separate them with commas.',
      action: 'Add tags',
      save: (tags) => act('tag', chosen, { tags: tags.split(',') }),
    });
  }
</script>

<section class="card row" aria-label="Selection">
  <button type="button" class="button icon" aria-label="Clear the selection" onclick={onclear}>
    <X size={18} />
  </button>
  <strong role="status">{ids.length} selected</strong>
  {#if isTrash}
    <button type="button" class="button primary" onclick={() => change(() => act('restore', ids))}>
      Restore
    </button>
    <button type="button" class="button danger" onclick={() => change(() => act('purge', ids))}>
      Delete
    </button>
  {:else}
    <button type="button" class="button" onclick={move}>Move</button>
    <button type="button" class="button" onclick={tag}>Tag</button>
    <button type="button" class="button" onclick={() => change(() => act('publish', ids))}>Publish</button>
    <button type="button" class="button" onclick={() => change(() => act('unpublish', ids))}>
      Make private
    </button>
    <form method="post" action="/api/assets/zip">
      <button type="submit" class="button" name="ids" value={ids.join()}>Download ZIP</button>
    </form>
    <button type="button" class="button danger" onclick={() => change(() => act('trash', ids))}>
      Delete
    </button>
  {/if}
</section>

<style>
  section {
    position: sticky;
    z-index: 11;
    bottom: 0.75rem;
    justify-self: start;
    padding: 0.5rem 0.75rem;
    box-shadow: var(--shadow);
  }
</style>
