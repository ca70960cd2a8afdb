<script lang="ts">
  import { onMount } from 'svelte';
  import { call } from '../../../client/http.ts';
  import type { Asset, Page } from '../../../client/types.ts';
  import { countOf } from '../../lib/text.ts';
  import Dialog from '../Dialog.svelte';
  import { messageOf } from '../feedback.svelte.ts';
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
  const offered = $derived(
    loaded.filter((asset) => !taken.includes(asset.id) && (!imagesOnly || asset.mimeType === 'image/webp')),
  );

  async function loadMore(): Promise<void> {
    isLoading = true;
    failure = '';
    try {
      const page = await call<Page<Asset>>('GET', `/api/assets?limit=100&cursor=${cursor}`);
      loaded = [...loaded, ...page.items];
      cursor = page.nextCursor;
    } catch (error) {
      failure = messageOf(error);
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

  onMount(loadMore);
</script>

<Dialog title="Choose from the library" width="56rem" {onclose}>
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
        : 'The library has nothing to add here. Upload a file instead.'}
    </p>
  {/if}
  <div class="row end">
    {#if cursor !== null}
      <button type="button" class="button" disabled={isLoading} onclick={loadMore}>
        {failure ? 'Try again' : 'Show older files'}
      </button>
    {/if}
    <button type="button" class="button primary" disabled={chosen.length === 0} onclick={finish}>
      Add {countOf(chosen.length, imagesOnly ? 'image' : 'file')}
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
