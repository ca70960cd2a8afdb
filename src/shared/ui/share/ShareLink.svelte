<!-- @component One share link: its address, who can open it, and a button that revokes it. -->
<script lang="ts">
  import type { Share } from '../../../client/api.ts';
  import { call } from '../api.ts';
  import CopyField from '../CopyField.svelte';
  import { attempt, toast } from '../feedback.svelte.ts';
  import Time from '../Time.svelte';
  import { describeAudience, describeEnd, describeUse } from './describe.ts';

  let { share, onrevoke }: { share: Share; onrevoke(): unknown } = $props();
  const end = $derived(describeEnd(share));

  async function revoke(): Promise<void> {
    await call('DELETE', `/api/shares/${share.id}`);
    toast('The link no longer works.');
    await onrevoke();
  }
</script>

<div class="link">
  <CopyField label="Share link" action="Copy link" value={share.url} />
  <div class="about small">
    <p class="grow">
      {#if end}
        <span class="badge warning">{end}</span>
      {:else}
        {describeAudience(share)}
        {#if share.expiresAt}
          It lasts until <Time value={share.expiresAt} />.
        {:else}
          It lasts until you revoke it.
        {/if}
      {/if}
      <span class="muted">{describeUse(share)}</span>
    </p>
    <button type="button" class="button danger" onclick={() => attempt(revoke)}>Revoke</button>
  </div>
</div>

<style>
  .link {
    display: grid;
    gap: 0.5rem;
  }

  .about {
    display: flex;
    align-items: start;
    gap: 0.75rem;
  }
</style>
