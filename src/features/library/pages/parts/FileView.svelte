<!-- @component The files as a justified grid or a list. In the browser, only those near the screen are rendered. -->
<script lang="ts">
  import { tick, untrack } from 'svelte';
  import { innerHeight, innerWidth } from 'svelte/reactivity/window';
  import ContextMenu from '../../../../shared/ui/controls/ContextMenu.svelte';
  import { startDrag } from './drag.svelte.ts';
  import FileItem from './FileItem.svelte';
  import FileRow from './FileRow.svelte';
  import FileTile from './FileTile.svelte';
  import { FileInput } from './file-input.ts';
  import { indexAt, layOutGrid, layOutList, TILE_HEIGHT, tileRatio } from './layout.ts';
  import type { Listing } from './listing.svelte.ts';
  import { fileActions } from './menus.svelte.ts';

  interface Props {
    listing: Listing;
    isList: boolean;
    isTrash: boolean;
    /** The open folder. A file that lies below it is shown with the rest of its path. */
    path: string;
  }

  let { listing, isList, isTrash, path }: Props = $props();

  /** How far beyond the screen files are rendered, and how many more are loaded. */
  const RENDER_MARGIN = 600;
  const LOAD_MARGIN = 40;
  const LOAD_DELAY_MS = 60;
  const UNMEASURED_COUNT = 60;
  const NARROW_WINDOW = 640;

  let list: HTMLElement | undefined = $state();
  let menu: ContextMenu | undefined = $state();
  let width = $state(0);
  let scrolled = $state(0);

  const { files } = $derived(listing);
  const input = $derived(new FileInput(listing, isTrash));
  const tileHeight = $derived(
    (innerWidth.current ?? 0) < NARROW_WINDOW ? TILE_HEIGHT.narrow : TILE_HEIGHT.wide,
  );
  // Until the width is known, the browser's own wrapping makes the same rows.
  const boxes = $derived(
    !width ? [] : isList ? layOutList(files, width) : layOutGrid(files, width, tileHeight),
  );
  const lastBox = $derived(boxes.at(-1));
  const start = $derived(indexAt(boxes, scrolled - RENDER_MARGIN));
  const end = $derived(
    width
      ? indexAt(boxes, scrolled + (innerHeight.current ?? 0) + RENDER_MARGIN)
      : Math.min(files.length, UNMEASURED_COUNT),
  );
  const active = $derived(
    Math.max(
      0,
      files.findIndex(({ id }) => id === listing.activeId),
    ),
  );
  // The active file stays rendered, or scrolling would take the focus away.
  const shown = $derived(
    [...new Set([active, ...Array.from({ length: end - start }, (_, offset) => start + offset)])]
      .sort((a, b) => a - b)
      .flatMap((index) => files.slice(index, index + 1).map((file) => ({ index, file }))),
  );

  function measure(): void {
    if (!list) return;
    const bounds = list.getBoundingClientRect();
    width = bounds.width;
    scrolled = -bounds.top;
  }

  function watchSize(element: HTMLElement): () => void {
    untrack(measure);
    // Laying out inside the observer's callback would resize what it observes.
    const observer = new ResizeObserver(() => requestAnimationFrame(measure));
    observer.observe(element);
    return () => observer.disconnect();
  }

  $effect(() => {
    const ids = files.slice(Math.max(0, start - LOAD_MARGIN), end + LOAD_MARGIN).map(({ id }) => id);
    const isAtEnd = end >= files.length && listing.hasMore;
    if (!listing.loadedAt) return;
    // Files that are only scrolled past are never loaded.
    const timer = setTimeout(() => {
      listing.load(ids);
      if (isAtEnd) listing.loadMore();
    }, LOAD_DELAY_MS);
    return () => clearTimeout(timer);
  });

  $effect(() => {
    if (!listing.wantsFocus || !width) return;
    if (listing.hasMore && listing.activeId && files[active]?.id !== listing.activeId) return;
    listing.wantsFocus = false;
    tick().then(() => list?.querySelector<HTMLElement>('button[tabindex="0"]')?.focus());
  });
</script>

<svelte:window onscroll={measure} />

<ul
  class="plain-list"
  class:grid={!isList}
  class:measured={width > 0}
  aria-label="Library"
  aria-describedby="library-keys"
  style:height={lastBox && `${lastBox.top + lastBox.height}px`}
  bind:this={list}
  {@attach watchSize}
>
  {#each shown as { file, index } (file.id)}
    {@const asset = listing.assets.get(file.id)}
    {@const name = file.folder.slice(path.length) + file.name}
    <FileItem
      {file}
      {isList}
      box={boxes[index]}
      ratio={tileRatio(file)}
      position={index + 1}
      count={files.length}
      isActive={index === active}
      isSelected={listing.selected.has(file.id)}
      isSelecting={listing.selected.size > 0}
      isDraggable={!isTrash}
      onselect={(event) => input.select(index, event.shiftKey)}
      onclick={(event) => input.click(event, index)}
      onkeydown={(event) => input.press(event, index, boxes)}
      oncontextmenu={(event) => menu?.open(event, fileActions(listing, input.targets(index)))}
      ondragstart={(event) => startDrag(event, { listing, files: input.targets(index) })}
    >
      {#if isList}
        <FileRow {file} {asset} {name} />
      {:else}
        <FileTile {file} {asset} width={boxes[index]?.width} />
      {/if}
    </FileItem>
  {/each}
</ul>
<p class="visually-hidden" id="library-keys">
  Arrow keys move, Enter opens, Space selects, Shift extends, Control+A selects all, F2 renames, and Delete
  removes.
</p>
<ContextMenu bind:this={menu} />

<style>
  ul {
    --tile-height: 160px;
    position: relative;
    overflow-anchor: none;
  }

  @media (width < 640px) {
    ul {
      --tile-height: 96px;
    }
  }

  .grid:not(.measured) {
    display: flex;
    flex-wrap: wrap;
    align-items: start;
    gap: 8px;
  }

  /* Takes the rest of the last row, which is not stretched. */
  .grid:not(.measured)::after {
    flex-grow: 1000000;
    content: "";
  }
</style>
