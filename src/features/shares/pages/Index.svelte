<script lang="ts">
  import LinkIcon from '@lucide/svelte/icons/link';
  import type { Page } from '../../../shared/api/page.ts';
  import AppPage from '../../../shared/ui/AppPage.svelte';
  import EmptyState from '../../../shared/ui/EmptyState.svelte';
  import Pager from '../../../shared/ui/Pager.svelte';
  import { refresh } from '../../../shared/ui/refresh.ts';
  import ShareLink from '../../../shared/ui/share/ShareLink.svelte';
  import Time from '../../../shared/ui/Time.svelte';
  import type { Share } from '../schemas.ts';

  let { shares }: { shares: Page<Share> } = $props();

  const KINDS = { file: 'File', selection: 'Selection', folder: 'Folder' };
  let list: HTMLElement | undefined = $state();

  async function showRest(): Promise<void> {
    list?.focus();
    await refresh();
  }
</script>

<AppPage title="Shared links">
  <div class="stack links" tabindex="-1" bind:this={list}>
    {#each shares.items as share (share.id)}
      <section class="card stack" aria-label={share.name}>
        <div class="row">
          <h2>{share.folder?.slice(0, -1) || share.name}</h2>
          <span class="badge">{KINDS[share.kind]}</span>
          <span class="small muted">Made <Time value={share.createdAt} /></span>
        </div>
        <ShareLink {share} onrevoke={showRest} />
      </section>
    {:else}
      <EmptyState icon={LinkIcon} title="Nothing is shared">
        <p class="muted">In the library, choose files or a folder, and then Share.</p>
      </EmptyState>
    {/each}
    <Pager nextCursor={shares.nextCursor} />
  </div>
</AppPage>

<style>
  .links {
    max-width: 48rem;
    outline: none;
  }

  h2 {
    flex: 1 1 auto;
  }

  section {
    gap: 0.6rem;
  }
</style>
