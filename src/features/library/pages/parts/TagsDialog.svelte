<!-- @component Adds tags to all the selected files, and removes those that any of them has. -->
<script lang="ts">
  import { SvelteSet } from 'svelte/reactivity';
  import ApiForm from '../../../../shared/ui/ApiForm.svelte';
  import TagInput from '../../../../shared/ui/controls/TagInput.svelte';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import { refresh } from '../../../../shared/ui/refresh.ts';
  import type { AssetSummary, BulkResult } from '../../schemas.ts';
  import { listIds, report, runBulk } from './actions.ts';
  import { formatCount } from './summaries.ts';
  import { TagSuggestions } from './tag-suggestions.svelte.ts';
  import { currentProps } from './view.ts';

  let { files, onclose }: { files: AssetSummary[]; onclose(): void } = $props();

  const MAX_LISTED = 200;
  const suggestions = new TagSuggestions(currentProps().bucket);
  const removed = new SvelteSet<string>();
  let added: string[] = $state([]);

  const present = $derived(
    [
      ...Map.groupBy(
        files.flatMap(({ tags }) => tags),
        (tag) => tag,
      ),
    ]
      .map(([tag, { length }]) => ({ tag, count: length }))
      .sort((a, b) => b.count - a.count || a.tag.localeCompare(b.tag))
      .slice(0, MAX_LISTED),
  );

  async function save(): Promise<void> {
    const having = files.filter(({ tags }) => tags.some((tag) => removed.has(tag)));
    const results: BulkResult[] = [await runBulk('untag', listIds(having), { tags: [...removed] })];
    if (added.length > 0) results.push(await runBulk('tag', listIds(files), { tags: added }));
    const failures = new Map(results.flatMap(({ failed }) => failed).map((failure) => [failure.id, failure]));
    const done = [...new Set(results.flatMap((result) => result.done))].filter((id) => !failures.has(id));
    const [firstFailure] = failures.values();
    // The dialog stays open, so that a tag which was refused can be corrected.
    if (firstFailure && results.every((result) => result.done.length === 0))
      throw new Error(firstFailure.detail);
    if (done.length + failures.size > 0)
      report({ done, failed: [...failures.values()] }, removed.size > 0 ? 'updated' : 'tagged');
    onclose();
    await refresh();
  }

  function focusField(element: HTMLElement): void {
    element.querySelector('input')?.setAttribute('autofocus', '');
    element.querySelector('input')?.focus();
  }
</script>

<Dialog title="Tags of {formatCount(files.length, 'file')}" {onclose}>
  <ApiForm action="Save tags" {save}>
    <div class="stack fields" {@attach focusField}>
      <TagInput
        label="Add tags"
        bind:tags={added}
        suggestions={suggestions.items}
        ontype={(text) => (suggestions.typed = text)}
        onchange={() => (suggestions.typed = '')}
      />
      {#if present.length > 0}
        <fieldset>
          <legend>Current tags <span class="muted">· untick one to remove it</span></legend>
          {#each present as { tag, count } (tag)}
            <label class="check">
              <input type="checkbox" checked onchange={() => removed.delete(tag) || removed.add(tag)}>
              <span class="grow truncate">{tag}</span>
              <span class="small muted"
                >{count === files.length ? 'all' : `${count} of ${files.length}`}</span
              >
            </label>
          {/each}
        </fieldset>
      {/if}
    </div>
  </ApiForm>
</Dialog>

<style>
  /* Leaves room for the suggestions. */
  .fields {
    min-height: 16rem;
  }

  fieldset {
    min-width: 0;
    max-height: 14rem;
    margin: 0;
    padding: 0;
    overflow-y: auto;
    border: 0;
  }

  legend {
    padding: 0 0 0.3rem;
    font-weight: 550;
  }

  .check {
    min-height: 2rem;
    padding-inline: 0.25rem;
  }
</style>
