<script lang="ts">
  import { call } from '../../../../shared/ui/api.ts';
  import CopyField from '../../../../shared/ui/CopyField.svelte';
  import { attempt } from '../../../../shared/ui/feedback.svelte.ts';
  import { refresh } from '../../../../shared/ui/refresh.ts';
  import type { Asset } from '../../../assets/schemas.ts';

  let { asset }: { asset: Asset } = $props();

  async function setPublic(box: HTMLInputElement): Promise<void> {
    await attempt(() => call('PATCH', `/api/assets/${asset.id}`, { isPublic: box.checked }).then(refresh));
    box.checked = asset.isPublic;
  }
</script>

<section class="stack" aria-label="Sharing">
  <label class="check">
    <input type="checkbox" checked={asset.isPublic} onchange={(event) => setPublic(event.currentTarget)}>
    <strong>Public</strong>
  </label>
  <CopyField label="Link" action="Copy link" value={asset.url} />
  <p class="small muted">
    {asset.isPublic
      ? 'Anyone with this link can open the file, until you make it private.'
      : 'This private link works for 15 to 30 minutes. Make the file public for one that lasts.'}
  </p>
</section>

<style>
  section {
    gap: 0.6rem;
    padding: 1rem 0;
    border-block: 1px solid var(--line);
  }
</style>
