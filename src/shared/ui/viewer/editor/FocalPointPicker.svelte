<!-- @component Lies over the picture, and sets the point that automatic crops keep in view. -->
<script lang="ts">
  import type { Point } from '../gestures.ts';
  import { clamp } from './crop.ts';
  import { type Framing, toFocalPoint } from './framing.ts';
  import { arrowStep, drag } from './input.ts';

  let { framing, onpick }: { framing: Framing; onpick(focus: Point, gesture: unknown): void } = $props();

  const { crop, size } = $derived(framing);
  const focus = $derived(toFocalPoint(framing) && framing.focus);

  function pick(from: Point, by: Point, gesture: unknown): void {
    const x = clamp(from.x + by.x, crop.left, crop.left + crop.width);
    const y = clamp(from.y + by.y, crop.top, crop.top + crop.height);
    onpick({ x, y }, gesture);
  }

  function startDrag(_target: HTMLElement, from: Point): (by: Point) => void {
    const gesture = Symbol();
    pick(from, { x: 0, y: 0 }, gesture);
    return (by) => pick(from, by, gesture);
  }

  function nudge(event: KeyboardEvent): void {
    const by = event.key === 'Enter' || event.key === ' ' ? { x: 0, y: 0 } : arrowStep(event, crop);
    if (by) pick(focus ?? { x: crop.left + crop.width / 2, y: crop.top + crop.height / 2 }, by, event.target);
  }
</script>

<button
  type="button"
  aria-label="Set the focal point"
  onkeydown={nudge}
  {@attach drag(() => size, startDrag)}
>
  {#if focus}
    <span style:left="{(focus.x / size.width) * 100}%" style:top="{(focus.y / size.height) * 100}%"></span>
  {/if}
</button>

<style>
  button {
    position: absolute;
    inset: 0;
    width: 100%;
    padding: 0;
    border: 0;
    background: none;
    cursor: crosshair;
    touch-action: none;
  }

  span {
    position: absolute;
    width: 1.75rem;
    height: 1.75rem;
    border: 3px solid #fff;
    border-radius: 50%;
    box-shadow:
      0 0 0 1.5px #0009,
      inset 0 0 0 1.5px #0009;
    translate: -50% -50%;
    pointer-events: none;
  }
</style>
