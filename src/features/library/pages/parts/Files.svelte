<script lang="ts">
  import type { SvelteSet } from 'svelte/reactivity';
  import { formatBytes } from '../../../../shared/lib/bytes.ts';
  import AssetTile from '../../../../shared/ui/assets/AssetTile.svelte';
  import Thumbnail from '../../../../shared/ui/assets/Thumbnail.svelte';
  import { change } from '../../../../shared/ui/feedback.svelte.ts';
  import Time from '../../../../shared/ui/Time.svelte';
  import type { Asset } from '../../../assets/schemas.ts';
  import { act } from './actions.ts';

  interface Props {
    assets: Asset[];
    selected: SvelteSet<string>;
    isList: boolean;
    showsPath: boolean;
    isTrash: boolean;
    onopen(asset: Asset): void;
  }

  let { assets, selected, isList, showsPath, isTrash, onopen }: Props = $props();

  let list: HTMLElement | undefined = $state();
  /** Where a range that is extended with Shift begins. */
  let anchorId: string | undefined;

  function select(at: number, isRange: boolean): void {
    const id = assets[at]?.id ?? '';
    const from = assets.findIndex((asset) => asset.id === anchorId);
    if (isRange && from >= 0)
      for (const asset of assets.slice(Math.min(from, at), Math.max(from, at) + 1)) selected.add(asset.id);
    else if (!selected.delete(id)) selected.add(id);
    anchorId = id;
  }

  function click(event: MouseEvent, asset: Asset, at: number): void {
    if (isTrash || event.shiftKey || event.ctrlKey || event.metaKey) select(at, event.shiftKey);
    else onopen(asset);
  }

  function press(event: KeyboardEvent, at: number): void {
    const columns = isList || !list ? 1 : getComputedStyle(list).gridTemplateColumns.split(' ').length;
    const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -columns, ArrowDown: columns }[event.key];
    if (step) {
      const to = Math.max(0, Math.min(assets.length - 1, at + step));
      list?.children[to]?.querySelector('button')?.focus();
      anchorId = assets[at]?.id;
      if (event.shiftKey) select(to, true);
    } else if (event.key === ' ') select(at, event.shiftKey);
    else if (event.key === 'a' && (event.ctrlKey || event.metaKey))
      for (const { id } of assets) selected.add(id);
    else if (event.key === 'Escape') selected.clear();
    else if (event.key === 'Delete' && selected.size > 0)
      change(() => act(isTrash ? 'purge' : 'trash', [...selected]));
    else return;
    event.preventDefault();
  }
</script>

<ul
  class="plain-list {isList ? 'card rows' : 'tiles'}"
  class:selecting={selected.size > 0}
  aria-label="Library"
  aria-describedby="selection-help"
  bind:this={list}
>
  {#each assets as asset, at (asset.id)}
    {@const events = {
      onclick: (event: MouseEvent) => click(event, asset, at),
      onkeydown: (event: KeyboardEvent) => press(event, at),
    }}
    <li class:selected={selected.has(asset.id)}>
      <input
        type="checkbox"
        tabindex="-1"
        aria-label="Select {asset.name}"
        checked={selected.has(asset.id)}
        onclick={(event) => {
          select(at, event.shiftKey);
          event.currentTarget.checked = selected.has(asset.id);
        }}
        onkeydown={(event) => event.key !== ' ' && press(event, at)}
      >
      {#if isList}
        <button type="button" class="grow line" {...events}>
          <Thumbnail file={asset} size={40} />
          <span class="grow truncate">{showsPath ? asset.path : asset.name}</span>
          {#if asset.isPublic}
            <span class="badge good">Public</span>
          {/if}
          <span class="small muted">{formatBytes(asset.original.size)}</span>
          <span class="small muted date"><Time value={asset.createdAt} /></span>
        </button>
      {:else}
        <AssetTile {asset} {...events} />
      {/if}
    </li>
  {/each}
</ul>
<p class="small muted" id="selection-help">
  Arrow keys move, Space selects, Shift extends, Ctrl+A selects the page, and Delete removes.
</p>

<style>
  li {
    position: relative;
    user-select: none;
  }

  input {
    flex: none;
    width: 1.5rem;
    height: 1.5rem;
    margin: 0;
    cursor: pointer;
  }

  .tiles input {
    position: absolute;
    z-index: 1;
    top: 0.4rem;
    left: 0.4rem;
  }

  @media (hover: hover) {
    .tiles:not(.selecting) li:not(:hover, :focus-within) input {
      opacity: 0;
    }
  }

  .selected {
    background: var(--accent-soft);
  }

  .tiles .selected {
    border-radius: var(--radius);
    box-shadow: 0 0 0 0.3rem var(--accent-soft);
  }

  .rows {
    overflow: hidden;
  }

  .rows li {
    padding-block: 0.4rem;
  }

  .line {
    display: flex;
    align-items: center;
    gap: 0.875rem;
    padding: 0;
    border: 0;
    background: none;
    text-align: start;
    cursor: pointer;
  }

  .date {
    width: 11rem;
    text-align: end;
  }

  @media (width < 40rem) {
    .date {
      display: none;
    }
  }
</style>
