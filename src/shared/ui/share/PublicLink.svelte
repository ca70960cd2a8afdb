<!-- @component Makes a file public or private, and offers a public file's own address. -->
<script lang="ts">
  import type { Asset } from '../../../client/api.ts';
  import { call } from '../api.ts';
  import CopyField from '../CopyField.svelte';
  import { change } from '../feedback.svelte.ts';

  let { asset }: { asset: Asset } = $props();
  let current = $derived(asset);

  async function setPublic(box: HTMLInputElement): Promise<void> {
    await change(async () => {
      current = await call<Asset>('PATCH', `/api/assets/${asset.id}`, { isPublic: box.checked });
    });
    if (box.isConnected) box.checked = current.isPublic;
  }
</script>

<section class="stack" aria-label="Public address">
  <label class="check">
    <input type="checkbox" checked={current.isPublic} onchange={(event) => setPublic(event.currentTarget)}>
    <strong>Public</strong>
  </label>
  {#if current.isPublic}
    <CopyField label="Public link" action="Copy link" value={current.pathUrl ?? current.url} />
  {/if}
  <p class="small muted">
    {current.isPublic
      ? 'Anyone can open this address, with no password or limit, while the file is public.'
      : 'A public file has an address that anyone can open, for use on a website.'}
  </p>
</section>

<style>
  section {
    gap: 0.5rem;
    padding-top: 1rem;
    border-top: 1px solid var(--line);
  }
</style>
