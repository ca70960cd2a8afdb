<!-- @component A file's name, title, alt text and tags, which are saved as they are edited. Key it on the file's id. -->
<script lang="ts">
  import { onMount, untrack } from 'svelte';
  import type { Asset } from '../../../../client/api.ts';
  import type { Page } from '../../../api/page.ts';
  import { splitName } from '../../../lib/names.ts';
  import { call } from '../../api.ts';
  import TagInput from '../../controls/TagInput.svelte';
  import { renamedPath } from '../actions.ts';
  import { type DraftField, drafts } from '../drafts.svelte.ts';
  import DraftText from './DraftText.svelte';

  let { asset }: { asset: Asset } = $props();

  const MAX_TAG_LENGTH = 100;
  const MAX_ALT_LENGTH = 1000;
  // While this component is being removed, `asset` is already the next file.
  const file = untrack(() => ({ id: asset.id, name: asset.name }));

  let hasEdited = $state(false);
  let suggestions: string[] = $state.raw([]);
  let suggesting: AbortController | undefined;
  let unfinishedTags: string[] | undefined;

  const unsaved = $derived(drafts.list(file.id));
  const hasFailed = $derived(unsaved.some(({ error }) => error));
  const shown: Asset = $derived({
    ...asset,
    ...Object.fromEntries(unsaved.map(({ field, value }) => [field, value])),
  });
  const extension = $derived(splitName(asset.name)[1]);
  const stem = $derived(
    shown.path.slice(shown.path.lastIndexOf('/') + 1, shown.path.length - extension.length),
  );
  const caption = $derived(asset.metadata.caption?.replace(/\s+/g, ' ').slice(0, MAX_ALT_LENGTH));
  const errorIn = (field: DraftField): string | undefined => drafts.find(file.id, field)?.error;

  function set(field: DraftField, value: string | string[]): void {
    hasEdited = true;
    drafts.set(file, field, value);
  }

  function rename(typed: string): void {
    if (typed.trim()) set('path', renamedPath(asset, typed));
    else drafts.discard(file.id, 'path');
  }

  function typeTag(text: string): void {
    unfinishedTags = text.trim() ? [...shown.tags, ...text.split(',')] : undefined;
    suggesting?.abort();
    suggesting = new AbortController();
    const query = new URLSearchParams({ bucket: asset.bucket, q: text.trim().slice(0, MAX_TAG_LENGTH) });
    // Tags can be typed without suggestions, so a failure is not worth a message.
    call<Page<string>>('GET', `/api/assets/tags?${query}`, undefined, suggesting.signal).then(
      ({ items }) => (suggestions = items),
      () => undefined,
    );
  }

  function setTags(next: string[]): void {
    unfinishedTags = undefined;
    queueMicrotask(() => {
      set('tags', next);
      drafts.save();
    });
  }

  function discardFailed(): void {
    for (const { field, error } of unsaved) if (error) drafts.discard(file.id, field);
    hasEdited = false;
  }

  onMount(() => {
    drafts.visibleId = file.id;
    drafts.retry(file.id);
    return () => {
      if (drafts.visibleId === file.id) drafts.visibleId = undefined;
      if (unfinishedTags) setTags(unfinishedTags);
      // Text that failed earlier is tried again, so that its failure is reported once the field is out of sight.
      queueMicrotask(() => drafts.retry(file.id));
    };
  });
</script>

<svelte:window ononline={() => drafts.retry(file.id)} />

<div class="stack">
  <DraftText
    label="Name"
    value={stem}
    suffix={extension}
    error={errorIn('path')}
    disabled={asset.isLocked}
    oninput={rename}
  />
  <DraftText
    label="Title"
    value={shown.title}
    error={errorIn('title')}
    oninput={(text) => set('title', text)}
  />
  <DraftText
    label="Alt text"
    placeholder="Describe it for people who cannot see it"
    isLong
    value={shown.alt}
    error={errorIn('alt')}
    oninput={(text) => set('alt', text)}
  />
  {#if caption && !shown.alt}
    <div class="row small">
      <p class="grow muted caption">{caption}</p>
      <button type="button" class="button" onclick={() => set('alt', caption)}>Use this caption</button>
    </div>
  {/if}
  <TagInput label="Tags" {suggestions} bind:tags={() => shown.tags, setTags} ontype={typeTag} />
  {#if errorIn('tags')}
    <p class="notice error" role="alert">{errorIn('tags')}</p>
  {/if}
  <div class="row small">
    <p class="grow muted" role="status">
      {#if hasFailed}
        Not saved
      {:else if unsaved.some(({ field }) => field !== 'path')}
        Saving…
      {:else if unsaved.length > 0}
        Press Enter to rename.
      {:else}
        {hasEdited ? 'Saved' : 'Changes are saved as you type.'}
      {/if}
    </p>
    {#if hasFailed}
      <button type="button" class="button" onclick={discardFailed}>Discard</button>
      <button type="button" class="button" onclick={() => drafts.retry(file.id)}>Try again</button>
    {/if}
  </div>
</div>

<style>
  .stack {
    gap: 0.7rem;
  }

  .caption {
    display: -webkit-box;
    overflow: hidden;
    -webkit-box-orient: vertical;
    -webkit-line-clamp: 3;
    line-clamp: 3;
  }
</style>
