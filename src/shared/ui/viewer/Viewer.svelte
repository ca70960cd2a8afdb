<!-- @component The full-screen viewer, with a file's details. The page loads it on demand and owns its URL. -->
<script lang="ts">
  import Crop from '@lucide/svelte/icons/crop';
  import Download from '@lucide/svelte/icons/download';
  import Info from '@lucide/svelte/icons/info';
  import Share from '@lucide/svelte/icons/share-2';
  import { onDestroy, untrack } from 'svelte';
  import { MediaQuery, SvelteMap } from 'svelte/reactivity';
  import type { Asset } from '../../../client/api.ts';
  import { call } from '../api.ts';
  import { downloadUrl } from '../assets/links.ts';
  import Menu from '../controls/Menu.svelte';
  import { attempt, describeError } from '../feedback.svelte.ts';
  import ShareDialog from '../share/ShareDialog.svelte';
  import { listActions } from './actions.ts';
  import Details from './details/Details.svelte';
  import { drafts } from './drafts.svelte.ts';
  import type EditorComponent from './editor/Editor.svelte';
  import FullScreen from './FullScreen.svelte';
  import { panel } from './panel.svelte.ts';
  import Stage from './Stage.svelte';
  import { findSharpSource } from './sharp.ts';

  interface Props {
    assets: Asset[];
    /** The file to show. One that is not among `assets` is fetched. */
    id: string;
    onnavigate(id: string): void;
    onclose(): void;
    /** Called with a file that was changed, also shortly after closing. A deleted one has `trashedAt`. */
    onchange(asset: Asset): void;
    /** Called near the end of `assets`, so that the page can add more. */
    onend?(): void;
  }

  let { assets, id, onnavigate, onclose, onchange, onend }: Props = $props();

  const NEAR_END = 3;
  const isWide = new MediaQuery('(width >= 52rem)');
  /** Files as the server last sent them to the viewer, each with the page's copy that it supersedes. */
  const received = new SvelteMap<string, { asset: Asset; supersedes?: Asset }>();
  let failure = $state('');
  let isSharing = $state(false);
  let isClosed = false;
  let editing: { id: string; Editor: typeof EditorComponent } | undefined = $state.raw();

  const position = $derived(assets.findIndex((other) => other.id === id));
  const previous = $derived(assets[position - 1]);
  const next = $derived(position < 0 ? undefined : assets[position + 1]);
  const asset = $derived.by(() => {
    const [listed, own] = [assets[position], received.get(id)];
    if (!listed || !own) return listed ?? own?.asset;
    return listed === own.supersedes || listed.updatedAt < own.asset.updatedAt ? own.asset : listed;
  });
  const isMissing = $derived(!asset);
  const showsDetails = $derived(panel.isOpen ?? isWide.current);

  function remember(fresh: Asset): void {
    if (isClosed) return;
    received.set(fresh.id, { asset: fresh, supersedes: assets.find((other) => other.id === fresh.id) });
  }

  function update(changed: Asset): void {
    remember(changed);
    onchange(changed);
  }

  async function fetchAsset(wanted: string): Promise<void> {
    failure = '';
    try {
      remember(await call<Asset>('GET', `/api/assets/${encodeURIComponent(wanted)}?trashed=true`));
    } catch (error) {
      failure = describeError(error);
    }
  }

  async function edit(): Promise<void> {
    editing = { id, Editor: (await import('./editor/Editor.svelte')).default };
  }

  /** The dialog can make the file public. */
  function stopSharing(): void {
    isSharing = false;
    attempt(() => call<Asset>('GET', `/api/assets/${id}`).then(update));
  }

  function leave(): void {
    if (isClosed) return;
    const neighbour = next ?? previous;
    if (neighbour) onnavigate(neighbour.id);
    else onclose();
  }

  onDestroy(() => {
    isClosed = true;
  });

  $effect(() => {
    drafts.onsaved = update;
  });

  $effect(() => {
    if (isMissing) fetchAsset(id);
  });

  $effect(() => {
    if (position >= 0 && position >= assets.length - NEAR_END) untrack(() => onend?.());
  });
</script>

<FullScreen title={asset?.name ?? 'File'} {onclose}>
  {#snippet tools()}
    {#if asset}
      {#if !asset.trashedAt}
        {#if asset.metadata.format === 'webp' && !asset.isLocked}
          <button type="button" class="button" onclick={() => attempt(edit)}>
            <Crop size={16} /><span class="label">Edit</span>
          </button>
        {/if}
        <button type="button" class="button" onclick={() => (isSharing = true)}>
          <Share size={16} /><span class="label">Share</span>
        </button>
        <a class="button icon" href={downloadUrl(asset)} aria-label="Download" title="Download the original"
          ><Download size={18} /></a
        >
      {/if}
      <button
        type="button"
        class="button icon"
        aria-label="Details"
        title="Details"
        aria-expanded={showsDetails}
        onclick={() => (panel.isOpen = !showsDetails)}
      >
        <Info size={18} />
      </button>
      <Menu label="More actions" items={listActions(asset, { onchange: update, onleave: leave })} />
    {/if}
  {/snippet}

  {#if asset}
    <div class="layout">
      <Stage
        file={asset}
        sharp={findSharpSource(asset)}
        onprevious={previous && (() => onnavigate(previous.id))}
        onnext={next && (() => onnavigate(next.id))}
        onfail={() => fetchAsset(id)}
      />
      {#if showsDetails}
        <aside aria-label="File details">
          {#key asset.id}
            <Details {asset} onchange={update} onshare={() => (isSharing = true)} />
          {/key}
        </aside>
      {/if}
    </div>
  {:else if failure}
    <p class="notice error message" role="alert">{failure}</p>
  {:else}
    <p class="muted message" role="status">Loading…</p>
  {/if}
</FullScreen>

{#if asset && editing?.id === id}
  <editing.Editor {asset} onchange={update} onclose={() => (editing = undefined)} />
{/if}

{#if asset && isSharing}
  <ShareDialog target={{ assets: [asset] }} onclose={stopSharing} />
{/if}

<style>
  .layout {
    display: grid;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr);
  }

  .message {
    place-self: center;
  }

  aside {
    position: relative;
    max-height: 58dvh;
    margin-top: calc(-1 * var(--radius-large));
    padding: 1rem 1.25rem 1.5rem;
    overflow-y: auto;
    border-radius: var(--radius-large) var(--radius-large) 0 0;
    background: var(--surface);
    box-shadow: var(--shadow);
    overscroll-behavior: contain;
  }

  @media (width < 30rem) {
    .button:has(.label) {
      padding: 0 0.5rem;
      border-color: transparent;
      color: var(--muted);
    }

    .label {
      position: absolute;
      clip-path: inset(50%);
    }
  }

  @media (width >= 52rem) {
    .layout {
      grid-auto-flow: column;
      grid-auto-columns: 22rem;
    }

    aside {
      max-height: none;
      margin: 0;
      border-left: 1px solid var(--line);
      border-radius: 0;
      box-shadow: none;
    }
  }
</style>
