<!-- @component The crop's frame over the picture. Drag it or its handles, draw a new one, or use the arrow keys. -->
<script lang="ts">
  import type { CropArea } from '../../../../client/api.ts';
  import type { Point } from '../gestures.ts';
  import { drawCrop, type Handle, isWhole, moveCrop, resizeCrop } from './crop.ts';
  import { type Framing, lockedRatio } from './framing.ts';
  import { arrowStep, drag } from './input.ts';

  interface Props {
    framing: Framing;
    /** Changes with the same `gesture` are undone together. */
    oncrop(crop: CropArea, gesture: unknown): void;
  }

  let { framing, oncrop }: Props = $props();

  const HANDLES: (Handle & { name: string; cursor: string })[] = [
    { x: 0, y: -1, name: 'Top edge', cursor: 'ns-resize' },
    { x: 1, y: 0, name: 'Right edge', cursor: 'ew-resize' },
    { x: 0, y: 1, name: 'Bottom edge', cursor: 'ns-resize' },
    { x: -1, y: 0, name: 'Left edge', cursor: 'ew-resize' },
    { x: -1, y: -1, name: 'Top left corner', cursor: 'nwse-resize' },
    { x: 1, y: -1, name: 'Top right corner', cursor: 'nesw-resize' },
    { x: 1, y: 1, name: 'Bottom right corner', cursor: 'nwse-resize' },
    { x: -1, y: 1, name: 'Bottom left corner', cursor: 'nesw-resize' },
  ];
  /** A shorter drag, as a share of the picture, is a click and draws nothing. */
  const LEAST_DRAW = 0.02;

  const { crop, size } = $derived(framing);
  const ratio = $derived(lockedRatio(framing));
  const handles = $derived(HANDLES.filter(({ x, y }) => !ratio || (x && y)));

  function startDrag(target: HTMLElement, from: Point): (by: Point) => void {
    const start = crop;
    const gesture = Symbol();
    const handle = HANDLES.find(({ name }) => name === target.ariaLabel);
    return (by) => {
      if (handle) oncrop(resizeCrop(start, handle, by, size, ratio), gesture);
      else if (target.matches('.area') && !isWhole(start, size)) oncrop(moveCrop(start, by, size), gesture);
      else if (Math.hypot(by.x / size.width, by.y / size.height) > LEAST_DRAW)
        oncrop(drawCrop(from, by, size, ratio), gesture);
    };
  }

  function nudge(event: KeyboardEvent, handle?: Handle): void {
    const by = arrowStep(event, size);
    if (by)
      oncrop(handle ? resizeCrop(crop, handle, by, size, ratio) : moveCrop(crop, by, size), event.target);
  }
</script>

<div class="surface" {@attach drag(() => size, startDrag)}>
  <div
    class="box"
    style:left="{(crop.left / size.width) * 100}%"
    style:top="{(crop.top / size.height) * 100}%"
    style:width="{(crop.width / size.width) * 100}%"
    style:height="{(crop.height / size.height) * 100}%"
  >
    <button
      type="button"
      class="area"
      class:movable={!isWhole(crop, size)}
      aria-label="Crop area"
      onkeydown={(event) => nudge(event)}
    ></button>
    {#each handles as handle (handle.name)}
      <button
        type="button"
        class="handle"
        aria-label={handle.name}
        style:left="{(handle.x + 1) * 50}%"
        style:top="{(handle.y + 1) * 50}%"
        style:cursor={handle.cursor}
        onkeydown={(event) => nudge(event, handle)}
      ></button>
    {/each}
  </div>
</div>

<style>
  .surface {
    position: absolute;
    inset: 0;
    cursor: crosshair;
    touch-action: none;
  }

  .box,
  button {
    position: absolute;
    padding: 0;
    border: 0;
    background: none;
  }

  .area {
    --thirds: transparent calc(100% - 1px), #fff7 0;
    width: 100%;
    height: 100%;
    background:
      linear-gradient(to right, var(--thirds)) 0 0 / 33.34% 100%,
      linear-gradient(var(--thirds)) 0 0 / 100% 33.34%;
    box-shadow:
      0 0 0 1px #fff,
      0 0 0 2px #0006;
    cursor: inherit;
  }

  .movable {
    cursor: move;
  }

  .handle {
    display: grid;
    place-items: center;
    width: 2.25rem;
    height: 2.25rem;
    border-radius: 50%;
    outline-offset: -6px;
    translate: -50% -50%;
  }

  .handle::after {
    content: "";
    width: 0.875rem;
    height: 0.875rem;
    border-radius: 50%;
    background: #fff;
    box-shadow: 0 0 0 1.5px #0009;
  }
</style>
