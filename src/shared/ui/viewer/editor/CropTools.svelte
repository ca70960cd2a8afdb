<script lang="ts">
  import FlipVertical from '@lucide/svelte/icons/carets-to-axis-dashed-horizontal';
  import FlipHorizontal from '@lucide/svelte/icons/carets-to-axis-dashed-vertical';
  import RotateCcw from '@lucide/svelte/icons/rotate-ccw';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import { fitRatio } from './crop.ts';
  import { type Framing, flipHorizontally, flipVertically, lockedRatio, rotate } from './framing.ts';

  let { framing, onchange }: { framing: Framing; onchange(framing: Framing): void } = $props();

  const RATIOS = ['Free', 'Original', '1:1', '4:5', '5:4', '3:4', '4:3', '2:3', '3:2', '9:16', '16:9'];
  const TURNS = [
    { label: 'Rotate left', Icon: RotateCcw, apply: (from: Framing) => rotate(from, 270) },
    { label: 'Rotate right', Icon: RotateCw, apply: (from: Framing) => rotate(from, 90) },
    { label: 'Flip horizontally', Icon: FlipHorizontal, apply: flipHorizontally },
    { label: 'Flip vertically', Icon: FlipVertical, apply: flipVertically },
  ];

  function chooseRatio(ratio: string): void {
    const locked = lockedRatio({ ...framing, ratio });
    onchange({
      ...framing,
      ratio,
      crop: locked ? fitRatio(framing.crop, locked, framing.size) : framing.crop,
    });
  }
</script>

<fieldset class="row" aria-label="Shape of the crop">
  {#each RATIOS as ratio (ratio)}
    <button
      type="button"
      class="button ratio"
      aria-pressed={framing.ratio === ratio}
      onclick={() => chooseRatio(ratio)}
    >
      {ratio}
    </button>
  {/each}
</fieldset>
<div class="row">
  {#each TURNS as { label, Icon, apply } (label)}
    <button
      type="button"
      class="button"
      aria-label={label}
      title={label}
      onclick={() => onchange(apply(framing))}
    >
      <Icon size={18} />
    </button>
  {/each}
</div>

<style>
  fieldset {
    justify-content: center;
    gap: 0.25rem;
    margin: 0;
    padding: 0;
    border: 0;
  }

  .ratio {
    min-height: 2rem;
    padding: 0 0.6rem;
    border-color: transparent;
  }
</style>
