<script lang="ts">
  import ApiForm from '../../../../shared/ui/ApiForm.svelte';
  import { call } from '../../../../shared/ui/api.ts';
  import CopyField from '../../../../shared/ui/CopyField.svelte';
  import Field from '../../../../shared/ui/Field.svelte';
  import { attempt } from '../../../../shared/ui/feedback.svelte.ts';
  import Time from '../../../../shared/ui/Time.svelte';
  import type { Asset } from '../../../assets/schemas.ts';
  import type { Share } from '../../../shares/schemas.ts';
  import Fetched from './Fetched.svelte';

  let { asset }: { asset: Asset } = $props();

  const path = $derived(`/api/assets/${asset.id}/shares`);
  const draft: { days: number | null; password: string; limit: number | null; original: boolean } = $state({
    days: 7,
    password: '',
    limit: null,
    original: false,
  });
  let revision = $state(0);

  async function create(): Promise<void> {
    const { days, password, limit, original } = draft;
    await call('POST', path, {
      expires: days ? days * 86_400 : undefined,
      password,
      maxDownloads: limit ?? undefined,
      original,
    });
    draft.password = '';
    revision++;
  }

  async function revoke({ id }: Share): Promise<void> {
    await call('DELETE', `${path}/${id}`);
    revision++;
  }
</script>

<Fetched {path} {revision} empty="No share links yet.">
  {#snippet row(share: Share)}
    <CopyField label="Share link" value={share.url} />
    <div class="row small">
      <p class="grow muted">
        Downloads: {share.downloads}{share.maxDownloads ? ` of ${share.maxDownloads}` : ''}.
        {share.hasPassword ? 'Has a password.' : ''}
        {#if share.expiresAt}
          Until <Time value={share.expiresAt} />
        {/if}
      </p>
      <button type="button" class="button danger" onclick={() => attempt(() => revoke(share))}>Revoke</button>
    </div>
  {/snippet}
</Fetched>
<ApiForm action="Create share link" save={create}>
  <Field
    label="Expires after, in days"
    type="number"
    min="1"
    max="3660"
    placeholder="Never"
    bind:value={draft.days}
  />
  <Field label="Password" placeholder="None" autocomplete="off" bind:value={draft.password} />
  <Field label="Download limit" type="number" min="1" placeholder="None" bind:value={draft.limit} />
  {#if asset.metadata.format === 'webp'}
    <label class="check"
      ><input type="checkbox" bind:checked={draft.original}>The original, with any location in it</label
    >
  {/if}
</ApiForm>
