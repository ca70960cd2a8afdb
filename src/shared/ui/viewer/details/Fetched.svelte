<!-- @component A list from the API, with its loading, failed and empty states. It loads again when `revision` changes. -->
<script lang="ts" generics="Item">
  import type { Snippet } from 'svelte';
  import type { Page } from '../../../api/page.ts';
  import { call } from '../../api.ts';
  import { describeError } from '../../feedback.svelte.ts';

  let {
    path,
    revision = 0,
    empty,
    row,
  }: { path: string; revision?: number; empty: string; row: Snippet<[Item]> } = $props();

  // One string, so that the list loads again only when the path or the revision changes. A fragment is never sent.
  const address = $derived(`${path}#${revision}`);
  const loading = $derived(call<Page<Item>>('GET', address));
</script>

{#await loading}
  <p class="small muted">Loading…</p>
{:then page}
  {#each page.items as item}
    {@render row(item)}
  {:else}
    <p class="small muted">{empty}</p>
  {/each}
{:catch error}
  <p class="notice error">{describeError(error)}</p>
{/await}
