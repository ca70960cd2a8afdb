<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import { call } from '../../../../shared/ui/api.ts';
  import { downloadUrl } from '../../../../shared/ui/assets/links.ts';
  import { change, prompt } from '../../../../shared/ui/feedback.svelte.ts';
  import type { Asset, AssetUse } from '../../../assets/schemas.ts';
  import { act } from './actions.ts';
  import Description from './Description.svelte';
  import Facts from './Facts.svelte';
  import Fetched from './Fetched.svelte';
  import Section from './Section.svelte';
  import ShareLinks from './ShareLinks.svelte';
  import Sharing from './Sharing.svelte';
  import Versions from './Versions.svelte';

  let { asset }: { asset: Asset } = $props();

  const RECORD_PAGES: Record<string, string> = { product: '/products', package: '/packages' };
  const path = $derived(`/api/assets/${asset.id}`);

  function ask(title: string, route: 'move' | 'copy'): void {
    const url = `${path}/${route}`;
    prompt({
      title,
      label: 'Path',
      value: asset.path,
      action: route === 'move' ? 'Save' : 'Make the copy',
      save: (to) => call('POST', url, { path: to }),
    });
  }
</script>

<div class="stack">
  {#each asset.warnings as warning (warning.code)}
    <p class="notice warning">{warning.message}</p>
  {/each}
  <Facts {asset} />
  <Fetched path="{path}/uses" empty="No record uses this file.">
    {#snippet row({ type, id, name }: AssetUse)}
      <p class="small">
        Used by {type}
        {#if RECORD_PAGES[type]}
          <Link href="{RECORD_PAGES[type]}/{id}">{name}</Link>
        {:else}
          {name}
        {/if}
      </p>
    {/snippet}
  </Fetched>
  <Sharing {asset} />
  <div class="row">
    <a class="button" href={downloadUrl(asset)}>Download</a>
    {#if asset.mimeType === 'application/pdf'}
      <a class="button" href={asset.url} target="_blank" rel="noopener">Read all pages</a>
    {/if}
    <button
      type="button"
      class="button"
      disabled={asset.isLocked}
      onclick={() => ask('Rename or move', 'move')}
    >
      Rename or move
    </button>
    <button type="button" class="button" onclick={() => ask('Duplicate', 'copy')}>Duplicate</button>
    <button
      type="button"
      class="button"
      onclick={() => change(() => call('POST', `${path}/${asset.isLocked ? 'unlock' : 'lock'}`))}
    >
      {asset.isLocked ? 'Unlock' : 'Lock'}
    </button>
    <button
      type="button"
      class="button danger"
      disabled={asset.isLocked}
      onclick={() => change(() => act('trash', [asset.id]))}
    >
      Delete
    </button>
  </div>
  <Section title="Title, tags and metadata"><Description {asset} /></Section>
  <Section title="Share links"><ShareLinks {asset} /></Section>
  <Section title="Versions"><Versions {asset} /></Section>
</div>

<style>
  p {
    overflow-wrap: anywhere;
  }
</style>
