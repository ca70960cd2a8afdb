<!-- @component Everything about one file, beside the stage. Key it on the file's id. -->
<script lang="ts">
  import { Link } from '@inertiajs/svelte';
  import type { Asset, AssetUse } from '../../../../client/api.ts';
  import { withFamiliarUnits } from '../../../lib/bytes.ts';
  import { call } from '../../api.ts';
  import { attempt } from '../../feedback.svelte.ts';
  import Description from './Description.svelte';
  import Developers from './Developers.svelte';
  import Facts from './Facts.svelte';
  import Fetched from './Fetched.svelte';
  import Section from './Section.svelte';
  import Versions from './Versions.svelte';

  let { asset, onchange, onshare }: { asset: Asset; onchange(asset: Asset): void; onshare(): void } =
    $props();

  const RECORD_PAGES: Record<string, string> = { product: '/products', package: '/packages' };
  const path = $derived(`/api/assets/${asset.id}`);

  async function setPublic(box: HTMLInputElement): Promise<void> {
    await attempt(() => call<Asset>('PATCH', path, { isPublic: box.checked }).then(onchange));
    if (box.isConnected) box.checked = asset.isPublic;
  }
</script>

<div class="stack">
  {#each asset.warnings as warning}
    <p class="notice warning">{withFamiliarUnits(warning.message)}</p>
  {/each}
  {#if asset.trashedAt}
    <p class="notice warning">This file is in the trash. Restore it to use or change it.</p>
    <Facts {asset} />
  {:else}
    <Description {asset} />
    <div class="part">
      <div class="row">
        <label class="check grow">
          <input
            type="checkbox"
            checked={asset.isPublic}
            onchange={(event) => setPublic(event.currentTarget)}
          >
          Public
        </label>
        <button type="button" class="button" onclick={onshare}>Copy link…</button>
      </div>
      <p class="small muted">
        {asset.isPublic
          ? 'Anyone with its link can open this file, until you make it private.'
          : 'Only people with access here, or with a link that you share, can open this file.'}
      </p>
    </div>
    <div class="part">
      <h3>Used by</h3>
      <Fetched path="{path}/uses" empty="No product or package uses this file.">
        {#snippet row({ type, id, name }: AssetUse)}
          <p class="small">
            {#if RECORD_PAGES[type]}
              <Link href="{RECORD_PAGES[type]}/{id}">{name}</Link>
            {:else}
              {name}
            {/if}
            <span class="badge">{type}</span>
          </p>
        {/snippet}
      </Fetched>
    </div>
    <div class="part"><Facts {asset} /></div>
    <Section title="Versions"><Versions {asset} {onchange} /></Section>
    <Section title="Developers"><Developers {asset} /></Section>
  {/if}
</div>

<style>
  .stack {
    gap: 0.75rem;
  }

  .part {
    display: grid;
    gap: 0.35rem;
    padding-top: 0.75rem;
    border-top: 1px solid var(--line);
  }

  h3,
  label {
    font-size: inherit;
    font-weight: 550;
  }

  p {
    overflow-wrap: anywhere;
  }
</style>
