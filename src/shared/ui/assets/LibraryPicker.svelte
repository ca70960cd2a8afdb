<script lang="ts">
  import { onMount } from 'svelte';
  import type { Asset } from '../../../client/api.ts';
  import type { Page } from '../../api/page.ts';
  import { pluralise } from '../../lib/text.ts';
  import { call } from '../api.ts';
  import Dialog from '../Dialog.svelte';
  import { describeError } from '../feedback.svelte.ts';
  import AssetTile from './AssetTile.svelte';

  interface Props {
    imagesOnly?: boolean;
    /** Ids that are not offered. */
    taken?: string[];
    /** Gets the ids in the order in which they were chosen. */
    onpick(assetIds: string[]): unknown;
    onclose(): void;
  }

  let { imagesOnly = false, taken = [], onpick, onclose }: Props = $props();

  let loaded: Asset[] = $state.raw([]);
  let cursor: string | null = $state('');
  let isLoading = $state(true);
  let failure = $state('');
  let chosen: string[] = $state([]);
  let words = $state('');
  let latest = 0;
  const offered = $derived(
    loaded.filter((asset) => !taken.includes(asset.id) && (!imagesOnly || asset.metadata.format === 'webp')),
  );

  async function load(from: string): Promise<void> {
    const request = ++latest;
    const query = new URLSearchParams({ q: words, type: imagesOnly ? 'image' : '', cursor: from });
    isLoading = true;
    failure = '';
    try {
      const page = await call<Page<Asset>>('GET', `/api/assets?${query}`);
      if (request !== latest) return;
      loaded = from ? [...loaded, ...page.items] : page.items;
      cursor = page.nextCursor;
    } catch (error) {
      failure = describeError(error);
    }
    isLoading = false;
  }

  function toggle(id: string): void {
    chosen = chosen.includes(id) ? chosen.filter((other) => other !== id) : [...chosen, id];
  }

  function finish(): void {
    onpick(chosen);
    onclose();
  }

  onMount(() => load(''));
</script>

<Dialog title="Choose from the library" width="56rem" {onclose}>
  <input
    class="input"
    type="search"
    maxlength="400"
    placeholder="Search"
    aria-label="Search the library"
    bind:value={words}
    oninput={() => load('')}
  >
  <ul class="plain-list tiles">
    {#each offered as asset (asset.id)}
      <li><AssetTile {asset} aria-pressed={chosen.includes(asset.id)} onclick={() => toggle(asset.id)} /></li>
    {/each}
  </ul>
  {#if failure}
    <p class="notice error" role="alert">{failure}</p>
  {:else if isLoading}
    <p class="muted" role="status">Loading…</p>
  {:else if offered.length === 0}
    <p class="muted">
      {cursor
        ? 'Nothing suitable among the newest files.'
        : 'Nothing to add was found. Try other words, or upload a file.'}
    </p>
  {/if}
  <div class="row end">
    {#if cursor !== null}
      <button type="button" class="button" disabled={isLoading} onclick={() => load(cursor ?? '')}>
        {failure ? 'Try again' : 'Show older files'}
      </button>
    {/if}
    <button type="button" class="button primary" disabled={chosen.length === 0} onclick={finish}>
      Add {pluralise(chosen.length, imagesOnly ? 'image' : 'file')}
    </button>
  </div>
</Dialog>

<style>
  ul {
    grid-template-columns: repeat(auto-fill, minmax(8rem, 1fr));
    max-height: 62dvh;
    margin: 0 -0.4rem;
    padding: 0.4rem;
    overflow-y: auto;
  }
</style>
