<script lang="ts">
  import { call } from '../../../../shared/ui/api.ts';
  import AssetMedia from '../../../../shared/ui/assets/AssetMedia.svelte';
  import { change } from '../../../../shared/ui/feedback.svelte.ts';
  import type { FocalPoint } from '../../../_core/images/schemas.ts';
  import type { Asset } from '../../../assets/schemas.ts';

  let { asset }: { asset: Asset } = $props();

  const STEP = 0.05;
  const CENTRE = { x: 0.5, y: 0.5 };

  /** Shown at once, until the server has it. */
  let unsaved: { point: FocalPoint | null } | undefined = $state.raw();
  let saving: Promise<void> = Promise.resolve();
  const point = $derived(unsaved ? unsaved.point : asset.focalPoint);

  function set(wanted: FocalPoint | null): void {
    const tidy = (value: number): number => Number(Math.min(1, Math.max(0, value)).toFixed(3));
    const next = { point: wanted && { x: tidy(wanted.x), y: tidy(wanted.y) } };
    const path = `/api/assets/${asset.id}`;
    unsaved = next;
    saving = saving.then(async () => {
      if (unsaved !== next) return;
      await change(() => call('PATCH', path, { focalPoint: next.point }));
      if (unsaved === next) unsaved = undefined;
    });
  }

  function click(event: MouseEvent & { currentTarget: HTMLElement }): void {
    const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
    const isByKeyboard = event.detail === 0;
    set(
      isByKeyboard
        ? (point ?? CENTRE)
        : { x: (event.clientX - left) / width, y: (event.clientY - top) / height },
    );
  }

  function nudge(event: KeyboardEvent): void {
    const [x = 0, y = 0] =
      { ArrowLeft: [-STEP, 0], ArrowRight: [STEP, 0], ArrowUp: [0, -STEP], ArrowDown: [0, STEP] }[
        event.key
      ] ?? [];
    if (!point || (!x && !y)) return;
    event.preventDefault();
    set({ x: point.x + x, y: point.y + y });
  }
</script>

<AssetMedia {asset}>
  {#snippet overlay()}
    <button type="button" class="surface" aria-label="Set the focal point" onclick={click} onkeydown={nudge}>
      {#if point}
        <span class="mark" style:left="{point.x * 100}%" style:top="{point.y * 100}%"></span>
      {/if}
    </button>
  {/snippet}
</AssetMedia>
<div class="row">
  <p class="small muted grow" role="status">
    {point
      ? `Crops keep the point at ${Math.round(point.x * 100)}%, ${Math.round(point.y * 100)}% in view. Click or use the arrow keys to move it.`
      : 'Click the part of the picture that crops must keep in view.'}
  </p>
  {#if point}
    <button type="button" class="button" onclick={() => set(null)}>Clear focal point</button>
  {/if}
</div>

<style>
  .surface {
    position: absolute;
    inset: 0;
    width: 100%;
    padding: 0;
    border: 0;
    background: none;
    outline-offset: -3px;
    cursor: crosshair;
  }

  .mark {
    position: absolute;
    width: 1.75rem;
    height: 1.75rem;
    border: 3px solid #fff;
    border-radius: 50%;
    box-shadow:
      0 0 0 1.5px #0009,
      inset 0 0 0 1.5px #0009;
    translate: -50% -50%;
  }
</style>
