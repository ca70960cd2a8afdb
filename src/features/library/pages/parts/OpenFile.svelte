<!-- @component Shows the file that the URL names in the viewer, with its neighbours in the listing. -->
<script lang="ts">
  import { untrack } from 'svelte';
  import { refreshSoon } from '../../../../shared/ui/refresh.ts';
  import type { Asset } from '../../../assets/schemas.ts';
  import { listIds } from './actions.ts';
  import type { Listing } from './listing.svelte.ts';
  import { loadPart } from './load-part.ts';
  import { closeFile, switchFile } from './view.ts';

  let { id, listing: given }: { id: string; listing: Listing } = $props();

  // The viewer can report a change after it has closed, when the props are no longer live.
  const listing = untrack(() => given);

  const NEIGHBOURS = 20;

  const viewer = loadPart(import('../../../../shared/ui/viewer/Viewer.svelte'), closeFile);
  const index = $derived(listing.files.findIndex((file) => file.id === id));
  const near = $derived(
    index < 0 ? [] : listIds(listing.files.slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS)),
  );
  const assets = $derived(near.flatMap((other) => listing.assets.get(other) ?? []));

  $effect(() => {
    const ids = near;
    listing.activeId = id;
    if (listing.loadedAt) untrack(() => listing.load(ids));
  });

  $effect(() => () => {
    listing.wantsFocus = true;
  });

  function onchange(asset: Asset): void {
    listing.update([asset]);
    if (asset.trashedAt) listing.remove([asset.id]);
    refreshSoon();
  }
</script>

{#await viewer then Viewer}
  <Viewer
    {assets}
    {id}
    onnavigate={switchFile}
    onclose={closeFile}
    {onchange}
    onend={() => listing.loadMore()}
  />
{/await}
