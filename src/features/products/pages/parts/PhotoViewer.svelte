<!-- @component Shows the gallery photo that the URL names in `?photo=`. -->
<script lang="ts">
  import { page, router } from '@inertiajs/svelte';
  import Picture from '../../../../shared/ui/assets/Picture.svelte';
  import Dialog from '../../../../shared/ui/Dialog.svelte';
  import { refreshSoon } from '../../../../shared/ui/refresh.ts';
  import type { Asset } from '../../../assets/schemas.ts';
  import type { Product } from '../../schemas.ts';

  /** `assets` lacks the photos that are in another person's library. */
  let { product, assets }: { product: Product; assets: Asset[] } = $props();

  const id = $derived(new URL(page.url, 'http://page.invalid').searchParams.get('photo'));
  const image = $derived(product.images.find(({ assetId }) => assetId === id));

  function show(assetId?: string): void {
    const url = `/products/${product.id}${assetId ? `?photo=${assetId}` : ''}`;
    router.replace({ url, preserveState: true, preserveScroll: true });
  }
</script>

{#if id && assets.some((asset) => asset.id === id)}
  {#await import('../../../../shared/ui/viewer/Viewer.svelte') then { default: Viewer }}
    <Viewer {assets} {id} onnavigate={show} onclose={() => show()} onchange={refreshSoon} />
  {/await}
{:else if image}
  <Dialog title={image.name} width="50rem" onclose={() => show()}>
    <Picture {image} alt={image.alt} sizes="50rem" eager />
    <p class="muted">This photo is in another person's library, so only they or an admin can edit it.</p>
  </Dialog>
{/if}
