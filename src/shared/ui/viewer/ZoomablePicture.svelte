<!-- @component A picture that fits its parent, and can be zoomed and then scrolled. -->
<script lang="ts">
  import ZoomIn from '@lucide/svelte/icons/zoom-in';
  import ZoomOut from '@lucide/svelte/icons/zoom-out';
  import { flushSync } from 'svelte';
  import { listSources, srcset } from '../../../client/images.ts';
  import { dragToScroll, type Point, pinch } from './gestures.ts';
  import { isShortcutFor, type SharpSource, type Viewable } from './viewable.ts';

  let { file, sharp, onfail }: { file: Viewable; sharp?: SharpSource; onfail?(): void } = $props();

  const ZOOM_STEP = 1.5;
  const MAX_ENLARGEMENT = 4;
  const PAN_PIXELS = 100;
  /** A picture this many times taller than wide, such as a whole web page, opens at a width that can be read. */
  const TALL_RATIO = 3;
  const READING_WIDTH = 1000;
  const PAN_KEYS: Record<string, [number, number]> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1],
  };

  let viewport: HTMLElement | undefined = $state();
  let image: HTMLImageElement | undefined = $state();
  let room = $state({ width: 0, height: 0 });
  let chosenWidth: number | undefined = $state();
  let sharpUrl: string | undefined = $state();
  let hasFailed = $state(false);
  let hasAskedForSharp = false;

  const stored = $derived(listSources(file).at(-1) ?? { url: file.url, width: 1, height: 1 });
  const shape = $derived(stored.width / stored.height);
  const unsignedWidth = $derived(Math.max(stored.width, file.metadata.maxWidth ?? 0));
  const fullWidth = $derived(Math.max(unsignedWidth, sharp?.width ?? 0));
  const fitWidth = $derived(Math.min(fullWidth, room.width, room.height * shape));
  const maxWidth = $derived(fullWidth * MAX_ENLARGEMENT);
  const isTall = $derived(shape < 1 / TALL_RATIO);
  const startWidth = $derived(isTall ? Math.min(fullWidth, room.width, READING_WIDTH) : fitWidth);
  const width = $derived(Math.max(fitWidth, Math.min(maxWidth, chosenWidth ?? startWidth)));
  const isZoomed = $derived(width > fitWidth + 1);
  const pansSideways = $derived(width > room.width + 1);
  const sources = $derived(srcset(file) + (sharpUrl && sharp ? `, ${sharpUrl} ${sharp.width}w` : ''));

  $effect(() => {
    const available = Math.min(unsignedWidth, Math.max(stored.width, 1920));
    if (hasAskedForSharp || !sharp || sharp.width <= unsignedWidth) return;
    if (!isZoomed || width * devicePixelRatio <= available) return;
    hasAskedForSharp = true;
    // If this fails, the stored size stays on screen, and the next zoom tries again.
    sharp.load().then(
      (url) => (sharpUrl = url),
      () => (hasAskedForSharp = false),
    );
  });

  /** Zooms to a width, and keeps the part of the picture at `around` where it is on the screen. */
  function zoomTo(wanted: number, around?: Point): void {
    if (!viewport || !image) return;
    const frame = viewport.getBoundingClientRect();
    const { x, y } = around ?? { x: frame.left + frame.width / 2, y: frame.top + frame.height / 2 };
    const before = image.getBoundingClientRect();
    chosenWidth = !isTall && wanted <= fitWidth + 1 ? undefined : wanted;
    flushSync();
    const after = image.getBoundingClientRect();
    const growth = after.width / before.width;
    viewport.scrollBy(after.left + (x - before.left) * growth - x, after.top + (y - before.top) * growth - y);
  }

  function toggleZoom(around?: Point): void {
    zoomTo(isZoomed ? 0 : isTall ? startWidth : Math.max(fullWidth, fitWidth * 2), around);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (!isShortcutFor(viewport, event)) return;
    const [x, y] = PAN_KEYS[event.key] ?? [0, 0];
    if (event.key === '+' || event.key === '=') zoomTo(width * ZOOM_STEP);
    else if (event.key === '-') zoomTo(width / ZOOM_STEP);
    else if (event.key === '0') zoomTo(0);
    else if ((x && pansSideways) || (y && isZoomed)) viewport?.scrollBy(x * PAN_PIXELS, y * PAN_PIXELS);
    else return;
    event.preventDefault();
  }

  function onerror(): void {
    if (sharpUrl) sharpUrl = undefined;
    else {
      if (!hasFailed) onfail?.();
      hasFailed = true;
    }
  }
</script>

<!-- Capturing lets a zoomed picture take the arrow keys before the stage does. -->
<svelte:window onkeydowncapture={onkeydown} />

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<section
  class="viewport"
  class:zoomed={isZoomed}
  aria-label="Picture"
  tabindex={isZoomed ? 0 : -1}
  data-pans={pansSideways ? '' : undefined}
  bind:this={viewport}
  bind:offsetWidth={room.width}
  bind:offsetHeight={room.height}
  ondblclick={({ clientX: x, clientY: y }) => toggleZoom({ x, y })}
  {@attach pinch((factor, around) => zoomTo(width * factor, around))}
  {@attach dragToScroll}
>
  {#if width > 0}
    <img
      sizes="{Math.ceil(width)}px"
      srcset={sources}
      src={stored.url}
      alt={file.alt || file.name}
      draggable="false"
      class:transparent={file.metadata.hasAlpha}
      style:width="{width}px"
      style:height="{width / shape}px"
      style:background-color={file.metadata.hasAlpha ? undefined : file.metadata.dominantColor}
      bind:this={image}
      onload={() => (hasFailed = false)}
      {onerror}
    >
  {/if}
</section>
{#if hasFailed}
  <p class="notice error" role="alert">The picture could not be loaded. Reload the page to try again.</p>
{/if}
<div class="zoom">
  <button type="button" class="button icon" aria-label="Zoom out" onclick={() => zoomTo(width / ZOOM_STEP)}>
    <ZoomOut size={18} />
  </button>
  <button
    type="button"
    class="button icon level"
    title={isZoomed ? 'Fit to the screen' : 'Look closer'}
    onclick={() => toggleZoom()}
  >
    {Math.round((width / fullWidth) * 100)}%
  </button>
  <button type="button" class="button icon" aria-label="Zoom in" onclick={() => zoomTo(width * ZOOM_STEP)}>
    <ZoomIn size={18} />
  </button>
</div>

<style>
  .viewport {
    position: absolute;
    inset: 0;
    display: flex;
    overflow: hidden;
    outline: none;
    touch-action: pan-y;
    user-select: none;
  }

  .zoomed {
    overflow: hidden auto;
    scrollbar-width: thin;
    cursor: grab;
  }

  .zoomed:focus-visible {
    outline: 2px solid var(--accent);
    outline-offset: -2px;
  }

  .viewport[data-pans] {
    overflow: auto;
    touch-action: pan-x pan-y;
  }

  img {
    flex: none;
    margin: auto;
  }

  .transparent {
    background: repeating-conic-gradient(#d8d8d8 0 25%, #f4f4f4 0 50%) 0 0 / 1rem 1rem;
  }

  .notice {
    position: relative;
  }

  .zoom {
    position: absolute;
    bottom: 0.75rem;
    left: 50%;
    display: flex;
    padding: 0.15rem;
    border-radius: var(--radius);
    background: var(--surface);
    box-shadow: var(--shadow);
    translate: -50%;
  }

  .zoom .level {
    width: 3.25rem;
    font-variant-numeric: tabular-nums;
  }
</style>
